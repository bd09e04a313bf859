import { connect } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { spawn as spawnInTerminal } from '@lydell/node-pty';
import { onCleanup } from '../../test/support/cleanup.js';
import { eventually } from '../../test/support/eventually.js';
import { carriesTcp, startGame } from '../../test/support/game.js';
import { childrenOf } from '../../test/support/processes.js';
import { freshEnvironment, PROGRAM, startProcess } from '../../test/support/program.js';
import { startServer } from '../../test/support/server.js';
import { figure, needs, ratio, row } from './report.js';
import { measureScreenHeap } from './screen-heap.js';
import { cpuPercent, residentMegabytes } from './usage.js';

const SETTLE_MS = 15_000;
const IDLE_MS = 30_000;
const PLAYERS = 100_000;
const PLAYERS_AT_ONCE = 16;
const SCREEN_UPDATES = 50_000;
const HEAP_ON_SIGNAL = `data:text/javascript,process.on('SIGUSR2',()=>{gc();console.error('heap',process.memoryUsage().heapUsed)})`;

const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(2)} MB`;

export async function benchFootprint(): Promise<void> {
  needs(process.platform === 'linux', "Linux's /proc");
  const [server, game] = [await startServer(), await startGame()];
  const issue = async (): Promise<{ args: string[]; port: number }> => {
    const { invite, remotePort } = await server.issueKey({ gameType: 'minecraft' });
    return { args: [PROGRAM, invite, '--port', String(game.port)], port: remotePort };
  };
  const [plain, shown, busy] = [await issue(), await issue(), await issue()];

  const empty = startProcess([process.execPath, '-e', 'setInterval(() => {}, 1000)'], { env: freshEnvironment() });
  const headless = startProcess([process.execPath, ...plain.args], { env: freshEnvironment() });
  const screen = spawnInTerminal(process.execPath, shown.args, { cols: 80, rows: 24, env: freshEnvironment() });
  screen.onData(() => {});
  onCleanup(() => screen.kill('SIGTERM'));
  for (const { port } of [plain, shown]) await eventually(() => carriesTcp(port));
  await delay(SETTLE_MS);
  const frpc = childrenOf(screen.pid, 'frpc')[0];
  const [withScreen, without, ofFrpc] = (await cpuPercent([screen.pid, headless.child.pid, frpc], IDLE_MS)).map(
    (share) => share.toFixed(2),
  );
  const [ours = 0, node = 0, frpcMemory = 0] = [headless.child.pid, empty.child.pid, frpc].map(residentMegabytes);
  row(
    'resident memory, headless, MB',
    `ours ${figure(ours)}, empty Node ${figure(node)}: ${ratio(ours, node)} (frpc has ${figure(frpcMemory)})`,
  );
  row('idle CPU, % of a core', `screen ${withScreen}, headless ${without} (frpc takes ${ofFrpc})`);

  const [early, late] = await heapUnderPlayers(busy.args, busy.port);
  row(
    `heap after ${PLAYERS / 10} and ${PLAYERS} players`,
    `${megabytes(early)}, ${megabytes(late)}: ${ratio(late, early)}`,
  );
  const { earlyBytes, lateBytes } = await measureScreenHeap(SCREEN_UPDATES);
  row(
    `heap early and after ${SCREEN_UPDATES} screen updates`,
    `${megabytes(earlyBytes)}, ${megabytes(lateBytes)}: ${ratio(lateBytes, earlyBytes)}`,
  );
}

async function heapUnderPlayers(args: string[], port: number): Promise<[number, number]> {
  const client = startProcess([process.execPath, '--expose-gc', '--import', HEAP_ON_SIGNAL, ...args], {
    env: freshEnvironment(),
  });
  await eventually(() => carriesTcp(port));
  const heapAfter = async (players: number): Promise<number> => {
    let left = players;
    const visitInTurn = async (): Promise<void> => {
      while (left-- > 0) await visit(port);
    };
    await Promise.all(Array.from({ length: PLAYERS_AT_ONCE }, visitInTurn));
    client.stderr = '';
    client.child.kill('SIGUSR2');
    return Number((await client.until(() => /heap (\d+)\n/.exec(client.stderr)))[1]);
  };
  return [await heapAfter(PLAYERS / 10), await heapAfter(PLAYERS * 0.9)];
}

function visit(port: number): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const player = connect(port, '127.0.0.1').on('error', reject).on('close', resolve);
    player.once('data', () => player.resetAndDestroy()).write('hi');
  });
}

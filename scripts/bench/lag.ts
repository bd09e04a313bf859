import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { startClient } from '../../test/support/client.js';
import { eventually } from '../../test/support/eventually.js';
import { askOverUdp, carriesUdp, joinAsPlayer } from '../../test/support/game.js';
import { canMakeNetworks, GAME_PORT, SERVER_ADDRESS, startHostComputer } from '../../test/support/network.js';
import { startProcess } from '../../test/support/program.js';
import { startServer } from '../../test/support/server.js';
import { baselineCommand } from './baseline.js';
import { figure, median, needs, ratio, row, spread, timed } from './report.js';
import { connectByShapedLink, type LinkShape } from './shaped-link.js';

const SHAPES: readonly LinkShape[] = [
  { uplinkMbit: 10, loss: 0 },
  { uplinkMbit: 2, loss: 0 },
  { uplinkMbit: 10, loss: 0.01 },
];
const IDLE_SAMPLES = 100;
const WARM_UP_MS = 4000;
const MEASURE_MS = 10_000;
const PING_EVERY_MS = 40;
const PING_BYTES = 32;

interface Load {
  readonly trips: number[];
  readonly mbit: number;
}

export async function benchLag(): Promise<void> {
  needs(canMakeNetworks(), 'Linux network namespaces');
  const host = await startHostComputer();
  const setShape = await connectByShapedLink(host);
  const server = await startServer({ host: SERVER_ADDRESS });
  const [ours, base] = [await server.issueKey({ gameType: 'other' }), await server.issueKey({ gameType: 'other' })];
  const client = startClient([ours.invite, '--port', GAME_PORT], { under: host.under });
  startProcess([
    ...host.under,
    ...(await baselineCommand((await server.validate(base.key)).data, base.key, GAME_PORT)),
  ]);
  const ports: number[] = [ours.remotePort, base.remotePort];
  for (const port of ports) await eventually(() => carriesUdp(port, SERVER_ADDRESS));
  const control = readFileSync('/proc/sys/net/ipv4/tcp_congestion_control', 'utf8').trim();
  console.log(`  40 ms round trip, 50 ms queue, TCP with ${control}; round trips in ms as median / p99`);

  for (const shape of SHAPES) {
    setShape(shape);
    const name = `${shape.uplinkMbit} Mbit/s${shape.loss ? `, ${shape.loss * 100}% loss` : ''}`;
    const idle = await idleRow(`${name}: idle, TCP game`, await Promise.all(ports.map(tcpPinger)));
    if (!shape.loss)
      await idleRow(
        `${name}: idle, UDP game`,
        ports.map((port) => () => askOverUdp(port, 'ping', SERVER_ADDRESS)),
      );
    const [mine, theirs] = [await besideDownload(ours.remotePort), await besideDownload(base.remotePort)];
    const ratios = `${ratio(median(mine.trips), median(theirs.trips))} the baseline, ${ratio(median(mine.trips), idle)} idle`;
    row(`${name}: beside a download`, `ours ${spread(mine.trips)}, baseline ${spread(theirs.trips)}: ${ratios}`);
    row(
      `${name}: that download, Mbit/s`,
      `ours ${figure(mine.mbit)}, baseline ${figure(theirs.mbit)}: ${ratio(mine.mbit, theirs.mbit)}`,
    );
  }
  row(
    "our client's states and transport, through all of it",
    `${client.states().join(', ')}; ${client.snapshots.at(-1)?.transport}`,
  );
}

async function tcpPinger(port: number): Promise<() => Promise<unknown>> {
  const player = await joinAsPlayer(port, SERVER_ADDRESS);
  return () => player.say('ping');
}

/** Takes turns between ours and the baseline, and gives our median. */
async function idleRow(name: string, pingers: (() => Promise<unknown>)[]): Promise<number> {
  const [mine, theirs]: [number[], number[]] = [[], []];
  for (let sample = 0; sample < IDLE_SAMPLES; sample++) {
    for (const [index, ping] of pingers.entries()) (index === 0 ? mine : theirs).push(await timed(ping));
  }
  row(name, `ours ${spread(mine)}, baseline ${spread(theirs)}: ${(median(mine) - median(theirs)).toFixed(2)} ms apart`);
  return median(mine);
}

/** The player sends at a game's steady pace, whether answered or not, so that slow stretches count in full. */
async function besideDownload(port: number): Promise<Load> {
  const [downloader, player] = [await joinAsPlayer(port, SERVER_ADDRESS), await joinAsPlayer(port, SERVER_ADDRESS)];
  await player.say('ready');
  downloader.socket.write('DOWNLOAD');
  await delay(WARM_UP_MS);

  const sentAt: number[] = [];
  const trips: number[] = [];
  let heardBytes = 0;
  player.socket.on('data', (text: string) => {
    heardBytes += text.length;
    while (trips.length < Math.floor(heardBytes / PING_BYTES))
      trips.push(performance.now() - (sentAt[trips.length] ?? 0));
  });
  const pinging = setInterval(
    () => sentAt.push(performance.now()) && player.socket.write('p'.repeat(PING_BYTES)),
    PING_EVERY_MS,
  );
  const bytesBefore = downloader.socket.bytesRead;
  const elapsedMs = await timed(() => delay(MEASURE_MS));
  const mbit = ((downloader.socket.bytesRead - bytesBefore) * 8) / elapsedMs / 1000;
  clearInterval(pinging);
  await eventually(() => trips.length === sentAt.length);

  player.socket.destroy();
  downloader.socket.resetAndDestroy();
  const ping = await tcpPinger(port);
  // The link must be empty again before the next measurement.
  for (let quickInARow = 0; quickInARow < 10; ) quickInARow = (await timed(ping)) < 80 ? quickInARow + 1 : 0;
  return { trips, mbit };
}

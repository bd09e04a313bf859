import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../../test/support/eventually.js';
import { askOverUdp, joinAsPlayer, startGame } from '../../test/support/game.js';
import { startNode } from '../../test/support/node.js';
import { startServer } from '../../test/support/server.js';
import { openStockTunnel } from '../../test/support/stock-frpc.js';
import { row, spread, timed } from './report.js';

const ROUNDS = 20;
const MEGABYTE = 1_000_000;

async function report(what: string, round: () => Promise<() => Promise<unknown>>): Promise<void> {
  const times: number[] = [];
  while (times.length < ROUNDS) {
    // Out of step with the server's own polling.
    await sleep(Math.random() * 1000);
    times.push(await timed(await round()));
  }
  row(`${what}, ms (median / p99)`, spread(times));
}

/** How late and how short the traffic count is, on an added node. */
export async function benchQuota(): Promise<void> {
  const [server, game] = [await startServer(), await startGame()];
  const node = await startNode(server, 'measured');
  await server.must('POST', 'users', { id: 'u' });
  const open = (): ReturnType<typeof openStockTunnel> =>
    openStockTunnel(server, game.port, { userId: 'u', nodeId: node.id }, { protocol: 'both' });
  const used = async (): Promise<number> => (await server.must('GET', 'users/u/quotas')).items[1].usedBytes;
  const setLimit = (limitBytes: number): Promise<unknown> =>
    server.must('PATCH', `users/u/quotas/${node.id}`, { limitBytes });
  const counted = (bytes: number) => (): Promise<unknown> => eventually(async () => (await used()) === bytes);
  const play = async (port: number, bytes: number): ReturnType<typeof joinAsPlayer> => {
    const player = await joinAsPlayer(port);
    await player.say('x'.repeat(bytes / 2));
    return player;
  };

  const { port, id } = await open();
  await report('a datagram is counted after', async () => {
    const before = await used();
    await askOverUdp(port, 'x'.repeat(500));
    return counted(before + 1000);
  });
  await report('a closed connection is counted after', async () => {
    const before = await used();
    (await play(port, MEGABYTE)).socket.destroy();
    return counted(before + MEGABYTE);
  });

  let before = await used();
  const staying = await play(port, 10 * MEGABYTE);
  await sleep(10_000);
  row('of 10 MB on an open connection, counted after 10 s', `${(await used()) - before} bytes`);
  await server.revoke(id);
  await staying.closed;
  await sleep(2000);
  row('and once its key has ended', `${(await used()) - before} bytes`);

  await report('past the limit, players are cut after', async () => {
    await setLimit((await used()) + MEGABYTE);
    const tunnel = await open();
    const bystander = await play(tunnel.port, 2);
    await sleep(Math.random() * 1000);
    (await play(tunnel.port, 2 * MEGABYTE)).socket.destroy();
    return async () => {
      await bystander.closed;
      void tunnel.frpc.stop();
      void server.revoke(tunnel.id);
    };
  });

  await setLimit(0);
  await sleep(2000);
  before = await used();
  await play((await open()).port, 10 * MEGABYTE);
  await node.frps.stop();
  await node.start();
  await sleep(2000);
  row('of 10 MB on a connection that was open when frps stopped, counted', `${(await used()) - before} bytes`);
}

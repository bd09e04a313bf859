import { connect } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { onCleanup, withCleanup } from '../../test/support/cleanup.js';
import { startClient } from '../../test/support/client.js';
import { carriesTcp, joinAsPlayer } from '../../test/support/game.js';
import {
  canMakeNetworks,
  configure,
  connectByCable,
  GAME_PORT,
  SERVER_ADDRESS,
  startHostComputer,
} from '../../test/support/network.js';
import { startServer } from '../../test/support/server.js';
import { figure, needs, row } from './report.js';

const FRIENDS_ADDRESS = '10.78.0.1';
const FRIENDS = 4;
const WATCH_MS = 20_000;

/** Friends vanish in the middle of a download, while one more goes on playing. */
export async function benchFreeze(): Promise<void> {
  needs(canMakeNetworks(), 'Linux network namespaces');
  const host = await startHostComputer();
  connectByCable(host);
  const server = await startServer({ host: SERVER_ADDRESS });
  configure(`ip route add blackhole ${FRIENDS_ADDRESS}`);

  const cases = [
    ['tcp', 15],
    ['auto', 15],
    ['auto', 5],
    ['auto', 3],
  ] as const;
  for (const [transport, retries] of cases) {
    configure(`sysctl -w net.ipv4.tcp_retries2=${retries}`);
    await withCleanup(async () => {
      const { invite, remotePort } = await server.issueKey({ gameType: 'minecraft' });
      const client = startClient([invite, '--port', GAME_PORT, '--transport', transport], { under: host.under });
      await client.next('online');
      const player = await joinAsPlayer(remotePort, SERVER_ADDRESS);
      await vanishWhileDownloading(remotePort);
      const frozenMs = await longestGap(remotePort);
      const stayed = (await player.say('ping')) === 'ping';
      const after = `${client.snapshots.at(-1)?.transport} afterwards, the other player ${stayed ? 'stayed' : 'was dropped'}`;
      row(
        `${FRIENDS} friends vanish: ${transport}, tcp_retries2 = ${retries}`,
        `frozen for ${figure(frozenMs / 1000)} s; ${after}`,
      );
    });
  }
}

async function vanishWhileDownloading(port: number): Promise<void> {
  configure(`ip address add ${FRIENDS_ADDRESS}/32 dev lo`);
  for (let count = 0; count < FRIENDS; count++) {
    const friend = connect({ port, host: SERVER_ADDRESS, localAddress: FRIENDS_ADDRESS }).on('error', () => {});
    onCleanup(() => friend.destroy());
    friend.resume().write('DOWNLOAD');
  }
  await delay(1000);
  configure(`ip address del ${FRIENDS_ADDRESS}/32 dev lo`);
}

async function longestGap(port: number): Promise<number> {
  const start = performance.now();
  let [carriedAt, longest] = [start, 0];
  while (performance.now() - start < WATCH_MS) {
    const carried = await carriesTcp(port, SERVER_ADDRESS, 200);
    longest = Math.max(longest, performance.now() - carriedAt);
    if (carried) carriedAt = performance.now();
    await delay(20);
  }
  return longest;
}

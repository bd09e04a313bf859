// Run through inOwnNetwork, with a transport and a length in seconds. Cuts the host's cable for that long, with the
// kernel's real TCP behind it, and prints what became of a player who was connected.
import { setTimeout as delay } from 'node:timers/promises';
import { withCleanup } from './cleanup.js';
import { startClient } from './client.js';
import { eventually } from './eventually.js';
import { carriesTcp, joinAsPlayer } from './game.js';
import { connectByCable, GAME_PORT, SERVER_ADDRESS, startHostComputer } from './network.js';
import { startServer } from './server.js';

const [transport = 'tcp', seconds] = process.argv.slice(2);

await withCleanup(async () => {
  const host = await startHostComputer();
  const cable = connectByCable(host);
  const server = await startServer({ host: SERVER_ADDRESS });
  const { invite, remotePort } = await server.issueKey({ gameType: 'minecraft' });
  const client = startClient([invite, '--port', GAME_PORT, '--transport', transport], { under: host.under });
  await client.next('online');
  const player = await joinAsPlayer(remotePort, SERVER_ADDRESS);
  await player.say('before');

  cable.cut();
  const answer = player.say('during');
  await delay(Number(seconds) * 1000);
  cable.mend();
  const mendedAt = performance.now();
  await client.next('unstable');
  await client.next('online');
  await eventually(() => carriesTcp(remotePort, SERVER_ADDRESS, 1000));
  const backAfterMs = performance.now() - mendedAt;
  console.log(JSON.stringify({ playerStayed: (await answer) === 'during', states: client.states(), backAfterMs }));
});

// Run through inOwnNetwork, with a transport, a length in seconds and optionally `unplugged`. Takes the host's network
// away for that long, with the kernel's real TCP behind it, and prints what became of a player who was connected.
import { setTimeout as delay } from 'node:timers/promises';
import { withCleanup } from './cleanup.js';
import { startClient } from './client.js';
import { eventually } from './eventually.js';
import { carriesTcp, joinAsPlayer } from './game.js';
import { connectByCable, GAME_PORT, SERVER_ADDRESS, startHostComputer } from './network.js';
import { startServer } from './server.js';

const [transport = 'tcp', seconds, how] = process.argv.slice(2);

const outcome = await withCleanup(async () => {
  const host = await startHostComputer();
  const cable = connectByCable(host);
  const server = await startServer({ host: SERVER_ADDRESS });
  const { invite, remotePort } = await server.issueKey({ gameType: 'minecraft' });
  const client = startClient([invite, '--port', GAME_PORT, '--transport', transport], { under: host.under });
  await client.next('online');
  const player = await joinAsPlayer(remotePort, SERVER_ADDRESS);
  await player.say('before');

  if (how === 'unplugged') cable.plug('down');
  else cable.cut();
  const answer = player.say('during');
  await delay(Number(seconds) * 1000);
  if (how === 'unplugged') cable.plug('up');
  else cable.mend();
  const mendedAt = performance.now();
  await client.next(({ state }) => state !== 'online');
  await client.next('online');
  await eventually(() => carriesTcp(remotePort, SERVER_ADDRESS, 1000));
  const backAfterMs = performance.now() - mendedAt;
  return { playerStayed: (await answer) === 'during', states: client.states(), backAfterMs };
});
// Only now, since the reader may end this program as soon as it has the line.
console.log(JSON.stringify(outcome));

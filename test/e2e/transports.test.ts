import { describe, expect } from 'vitest';
import { startClient } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { carriesTcp, joinAsPlayer, startGame } from '../support/game.js';
import { reservePorts } from '../support/ports.js';
import { childrenOf } from '../support/processes.js';
import { startProcess } from '../support/program.js';
import { scenario } from '../support/scenario.js';
import { startServer } from '../support/server.js';
import { openTestTunnel } from '../support/tunnel.js';

const onlineOver =
  (wanted) =>
  ({ state, transport }) =>
    state === 'online' && transport === wanted;

describe('--transport auto', () => {
  scenario('uses QUIC, names the latency, and keeps a player through a change of address', async () => {
    const { client, online, link, port } = await openTestTunnel();
    expect(online.transport).toBe('quic');
    await client.next(({ latencyMs }) => latencyMs !== null);
    const player = await joinAsPlayer(port);
    await player.say('before');
    link.changeOutsideAddress();
    expect(await player.say('after')).toBe('after');
    expect(client.states()).not.toContain('reconnecting');
  });

  scenario('uses TCP where UDP is blocked, and shows no problem', async () => {
    const { client, online, port } = await openTestTunnel({ prepare: (link) => (link.udpBlocked = true) });
    expect(online.transport).toBe('tcp');
    expect(await carriesTcp(port)).toBe(true);
    expect(client.snapshots.filter(({ problem }) => problem)).toEqual([]);
  });

  scenario('moves to TCP when UDP stops in mid-game, and stays there for that key', async () => {
    const { client, link, port, start } = await openTestTunnel();
    link.udpBlocked = true;
    await client.next(onlineOver('tcp'));
    expect(await carriesTcp(port)).toBe(true);
    link.udpBlocked = false;
    await client.stop();
    expect((await start(client.env).next('online')).transport).toBe('tcp');
  });

  scenario('moves to TCP when players who stop reading freeze QUIC', async () => {
    const [server, [gamePort]] = [await startServer(), await reservePorts(1)];
    await startProcess([process.execPath, 'test/support/echo-program.js', String(gamePort)]).printed(/listening/);
    const { invite, remotePort } = await server.issueKey({ gameType: 'minecraft' });
    const client = startClient([invite, '--port', gamePort]);
    await client.next(onlineOver('quic'));
    for (let count = 0; count < 4; count++) (await joinAsPlayer(remotePort)).socket.pause().write('DOWNLOAD');
    await client.next(onlineOver('tcp'));
    expect(await carriesTcp(remotePort)).toBe(true);
  });

  scenario('stays on QUIC when frps was only restarted', async () => {
    const { client, server, port } = await openTestTunnel();
    process.kill(childrenOf(server.running.child.pid, 'frps')[0], 'SIGKILL');
    await client.next('reconnecting');
    expect((await client.next('online')).transport).toBe('quic');
    await eventually(() => carriesTcp(port));
  });
});

scenario('with QUIC turned off on the server, auto uses TCP and quic is refused with the key unused', async () => {
  const [server, game] = [await startServer({ config: 'quic = false' }), await startGame()];
  const { id, invite } = await server.issueKey({ gameType: 'minecraft' });
  const forced = startClient([invite, '--port', game.port, '--transport', 'quic']);
  expect(await forced.outcome()).toEqual({ exit: 2, code: 'QUIC_NOT_OFFERED' });
  expect((await server.must('GET', `keys/${id}`)).status).toBe('pending');
  expect((await startClient([invite, '--port', game.port]).next('online')).transport).toBe('tcp');
});

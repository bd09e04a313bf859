import { expect, test } from 'vitest';
import { carriesTcp, carriesUdp, joinAsPlayer, startGame } from '../support/game.js';
import { startServer } from '../support/server.js';
import { openStockTunnel } from '../support/stock-frpc.js';

const HEARTBEATS = { config: { transport: { heartbeatInterval: 1 } } };
const CLIENTS = [{}, HEARTBEATS, { quic: true }, { quic: true, ...HEARTBEATS }];

test('a revoke shuts TCP and UDP and cuts players, for every kind of stock frpc, and touches no other tunnel', async () => {
  const [server, game] = [await startServer(), await startGame()];
  const open = (options) => openStockTunnel(server, game.port, {}, { protocol: 'both', ...options });
  const [bystander, ...tunnels] = await Promise.all([{}, ...CLIENTS].map(open));
  const stays = await joinAsPlayer(bystander.port);

  const revokeAndCheck = async ({ id, port, frpc }) => {
    const player = await joinAsPlayer(port);
    expect(await player.say('hello')).toBe('hello');
    expect(await carriesUdp(port)).toBe(true);
    await server.revoke(id);
    await player.closed;
    await frpc.printed(/invalid access key/);
    expect([await carriesTcp(port), await carriesUdp(port)]).toEqual([false, false]);
  };
  await Promise.all(tunnels.map(revokeAndCheck));

  expect(await stays.say('still here')).toBe('still here');
  expect(bystander.frpc.logins()).toBe(1);
  const events = (await server.auditOf(tunnels[0].id)).map(({ eventType }) => eventType);
  expect(new Set(events)).toEqual(
    new Set(['key_created', 'key_activated', 'proxy_opened', 'key_revoked', 'proxy_closed', 'client_rejected']),
  );
});

import { describe, expect } from 'vitest';
import { startClient } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { carriesTcp, joinAsPlayer, startGame } from '../support/game.js';
import { scenario } from '../support/scenario.js';
import { callJson, startServer } from '../support/server.js';

async function host(server, key: object = {}) {
  const game = await startGame();
  const record = await server.issueKey({ userId: 'u', ...key });
  const client = startClient([record.invite, '--port', game.port]);
  await client.next('online');
  return { record, client, player: await joinAsPlayer(record.remotePort) };
}

describe('a key that is extended behind the back of its client', () => {
  const ways = {
    'by an operator': (server, { id }) => server.must('POST', `keys/${id}/extend`, { seconds: 600 }),
    'by a code': async (server, { key }) => {
      const { code } = await server.must('POST', 'codes', { seconds: 600 });
      await callJson(`${server.url}/api/v1/renew`, 'POST', { key, code });
    },
  };
  for (const [way, extend] of Object.entries(ways)) {
    scenario(`${way} outlasts its first end, with its player`, async () => {
      const server = await startServer();
      const { record, client, player } = await host(server, { ttlSeconds: 15 });
      // This one ends after the first would have.
      const witness = await server.issueKey({ ttlSeconds: 17 });
      await extend(server, record);

      const { expiresAt } = await client.next((snapshot) => snapshot.expiresAt !== record.expiresAt);
      expect(Date.parse(expiresAt) - Date.parse(record.expiresAt)).toBe(600_000);
      await eventually(async () => (await server.must('GET', `keys/${witness.id}`)).status === 'expired', 200);
      expect(await player.say('still here')).toBe('still here');
      expect(client.states()).not.toContain('reconnecting');
    });
  }
});

describe('a quota that is used up', () => {
  async function useUp(resetRule: object, ttlSeconds: number) {
    const server = await startServer();
    await server.must('POST', 'users', { id: 'u', resetRule });
    await server.must('PATCH', 'users/u/quotas/1', { limitBytes: 10_000 });
    const hosted = await host(server, { ttlSeconds });
    const greedy = await joinAsPlayer(hosted.record.remotePort);
    await greedy.say('x'.repeat(10_000));
    greedy.socket.destroy();
    await hosted.player.closed;
    return { server, ...hosted };
  }

  scenario('is waited out by a key that outlasts the reset, which comes back by itself', async () => {
    const { server, record, client } = await useUp({ type: 'monthly' }, 40 * 86_400);
    const paused = await client.next(({ problem }) => problem?.code === 'QUOTA_EXCEEDED');
    expect(paused).toMatchObject({ state: 'reconnecting', quotaLeftBytes: 0, quotaResetsAt: expect.any(String) });

    await server.must('PATCH', 'users/u/quotas/1', { usedBytes: 0 });
    expect(await client.next('online')).toMatchObject({ port: record.remotePort, quotaLeftBytes: 10_000 });
    expect(await carriesTcp(record.remotePort)).toBe(true);
  });

  scenario('ends a client whose key would not see a reset with exit 3, and the key stays good', async () => {
    const { server, record, client } = await useUp({ type: 'unlimited' }, 3600);
    expect(await client.outcome()).toEqual({ exit: 3, code: 'QUOTA_EXCEEDED' });
    expect((await server.must('GET', `keys/${record.id}`)).status).toBe('active');
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openTunnel, TunnelError } from '../../dist/index.js';
import { startBaseServer } from '../support/base-server.js';
import { onCleanup, scratchFolder } from '../support/cleanup.js';
import { eventually } from '../support/eventually.js';
import { carriesTcp, joinAsPlayer, startGame } from '../support/game.js';
import { freshEnvironment, startProcess, startProgram } from '../support/program.js';
import { scenario } from '../support/scenario.js';
import { startServer } from '../support/server.js';

function open(options) {
  const tunnel = openTunnel({ home: scratchFolder(), ...options });
  onCleanup(() => tunnel.stop());
  return tunnel;
}

scenario('opens, changes the port under the same address, and stops by its signal', async () => {
  const [server, first, second] = [await startServer(), await startGame(), await startGame()];
  const { key, remotePort } = await server.issueKey({ gameType: 'minecraft' });
  const stopping = new AbortController();
  const tunnel = open({ server: server.url, key, port: first.port, signal: stopping.signal });
  const states = [];
  tunnel.subscribe(({ state }) => states.push(state));
  expect((await tunnel.online()).address).toBe(`127.0.0.1:${remotePort}`);
  const player = await joinAsPlayer(remotePort);
  expect(await player.say('hello')).toBe('hello');

  tunnel.changePort(second.port);
  // Windows cannot ask a process to stop, so there frps learns of it only at its timeout.
  if (process.platform !== 'win32') await eventually(() => player.socket.closed);
  await eventually(async () => (await carriesTcp(remotePort)) && second.connections > 0);
  const { clientId } = await server.must('GET', 'keys').then(({ items }) => items[0]);
  expect(tunnel.log().join('\n')).toContain('start proxy success');
  expect(tunnel.log().join('\n')).not.toMatch(new RegExp(`${key}|${clientId}`));

  stopping.abort();
  await tunnel.ended();
  expect([...new Set(states)]).toEqual(['validating', 'connecting', 'online', 'reconnecting', 'stopped']);
  await eventually(async () => !(await carriesTcp(remotePort)));
});

scenario('refuses a change of port that would end the key', async () => {
  const [server, game] = [await startBaseServer(), await startGame()];
  const tunnel = open({ server: server.url, key: server.key, port: game.port });
  await tunnel.online();
  expect(() => tunnel.changePort(1)).toThrow(expect.objectContaining({ code: 'PORT_CHANGE_ENDS_KEY' }));
  await expect(tunnel.renew('abcdefghijklmnopqrst')).rejects.toMatchObject({ code: 'RENEWAL_UNSUPPORTED' });
  expect(await carriesTcp(server.remotePort)).toBe(true);
});

scenario('fails the same way for a refused key and for bad options', async () => {
  const server = await startBaseServer();
  for (const [options, code] of [
    [{ key: 'ff-unknown0000' }, 'KEY_NOT_FOUND'],
    [{ key: server.key, port: 0 }, 'BAD_PORT'],
  ]) {
    const tunnel = open({ server: server.url, port: 25565, ...options });
    const error = await tunnel.online().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TunnelError);
    expect(tunnel.snapshot()).toMatchObject({
      state: 'failed',
      problem: { code, message: error.message, hint: error.hint },
    });
  }
});

scenario('lets a script end by itself once the tunnel is stopped', async () => {
  const server = await startBaseServer();
  const script = `import { openTunnel } from 'fire-frp';
    const tunnel = openTunnel({ server: '${server.url}', key: '${server.key}', port: 25565 });
    console.log((await tunnel.online()).state);
    await tunnel.stop();`;
  const running = startProcess([process.execPath, '--input-type=module', '-e', script], { env: freshEnvironment() });
  expect([await running.exited, running.stdout]).toEqual([0, 'online\n']);
});

scenario(
  'a headless run loads no server code and no Ink',
  async () => {
    const [server, coverage] = [await startBaseServer(), scratchFolder()];
    const running = startProgram([`${server.url}/#${server.key}`], { env: { NODE_V8_COVERAGE: coverage } });
    await running.printed(/Online/);
    await running.stop();
    const urls = readdirSync(coverage).flatMap((file) =>
      JSON.parse(readFileSync(join(coverage, file), 'utf8')).result.map(({ url }) => url),
    );
    const loaded = urls
      .filter((url) => url.includes('/dist/'))
      .map((url) => readFileSync(new URL(url), 'utf8'))
      .join('');
    expect(loaded).toContain('start proxy success');
    for (const sign of ['react.transitional.element', 'CREATE TABLE', 'privilege_key'])
      expect(loaded.includes(sign), sign).toBe(false);
  },
  process.platform !== 'win32',
);

import { copyFileSync, readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/cleanup.js';
import { eventually } from '../support/eventually.js';
import { carriesTcp, startGame } from '../support/game.js';
import { expectTunnel, mainJob, ROOT } from '../support/packages.js';
import { reservePorts } from '../support/ports.js';
import { childrenOf } from '../support/processes.js';
import { freshEnvironment, startProcess } from '../support/program.js';
import { serverCalls } from '../support/server.js';
import { KEY, runInTerminal } from '../support/terminal.js';
import { untitledConsole } from '../support/untitled-console.js';

const FILE = join(ROOT, 'release/files/fire-frp-linux-x64');

/** With nothing at all on the PATH. */
function start(args: (string | number)[], env: Record<string, string> = {}, command = [FILE]) {
  const empty = scratchFolder();
  return startProcess([...command, ...args.map(String)], {
    env: freshEnvironment({ PATH: empty, ...env }),
    cwd: empty,
  });
}

it("carries bytes with no Node on the PATH, from any name, and unpacks frpc into the user's own folder", async () => {
  const [home, copy] = [scratchFolder(), join(scratchFolder(), '联机 工具 (1)')];
  copyFileSync(FILE, copy);
  const running = start((await mainJob()).args, { HOME: home, FIRE_FRP_HOME: '' }, [copy]);
  await expectTunnel(running);
  const [frpc] = childrenOf(running.child.pid, 'frpc');
  expect(readlinkSync(`/proc/${frpc}/exe`)).toContain(join(home, '.local/share/fire-frp/bin/frp-'));
  expect(await running.stop()).toBe(0);
  expect(running.stderr).toBe('');
});

it('runs a server, with its backup', async () => {
  const [data, [port, frpsPort, gamePort], game] = [scratchFolder(), await reservePorts(3), await startGame()];
  const ports = ['--port', port, '--frps-port', frpsPort, '--ports', `${gamePort}-${gamePort}`];
  await start(['server', '--data', data, ...ports]).printed(/admin keys issue/);
  const { url, token, issueKey } = serverCalls(
    `http://127.0.0.1:${port}`,
    readFileSync(join(data, 'admin-token'), 'utf8').trim(),
  );
  await expectTunnel(start([(await issueKey()).invite, '--port', game.port, '--json']));
  const backup = await fetch(`${url}/api/v1/admin/backup`, { headers: { authorization: `Bearer ${token}` } });
  expect(await backup.text()).toMatch(/^SQLite format 3/);
});

it('gives a Windows console with no title one before anything reads it', async () => {
  const running = start(['--help'], untitledConsole());
  expect([await running.exited, running.stdout]).toEqual([0, expect.stringContaining('Usage')]);
});

it('shows the screen', async () => {
  const { invite, game, server } = await mainJob();
  const terminal = runInTerminal([FILE, '--port', String(game.port)], { env: { PATH: scratchFolder() } });
  await terminal.shows('Key');
  terminal.type(invite + KEY.enter);
  const [, port] = /127\.0\.0\.1:(\d+)/.exec((await terminal.shows('Online')).split('Friends')[1]);
  expect(server.gamePorts).toContain(Number(port));
  expect(await carriesTcp(Number(port))).toBe(true);
});

it('survives four first runs at once, and later replaces a changed frpc', async () => {
  const [{ server, game }, env] = [await mainJob(), { FIRE_FRP_HOME: scratchFolder() }];
  const invites = await Promise.all(
    ['a', 'b', 'c', 'd', 'e'].map(async (userId) => (await server.issueKey({ userId })).invite),
  );
  const run = (invite: string) => start([invite, '--port', game.port, '--json'], env);
  const runs = invites.slice(1).map(run);
  await Promise.all(runs.map(expectTunnel));
  await Promise.all(runs.map((running) => running.stop()));

  const folder = join(env.FIRE_FRP_HOME, 'bin', readdirSync(join(env.FIRE_FRP_HOME, 'bin'))[0]);
  expect(readdirSync(folder).sort()).toEqual(['LICENSES.txt', 'frpc']);
  writeFileSync(join(folder, 'frpc'), '#!/bin/sh\nexit 1\n');
  await expectTunnel(run(invites[0]));
});

it('names antivirus and the path when frpc keeps vanishing, and ends', async () => {
  const running = start((await mainJob()).args);
  await expectTunnel(running);
  let [path, last] = ['', 0];
  for (let time = 0; time < 3; time++) {
    await running.until(() => running.stdout.trimEnd().split('\n').at(-1).includes('"online"'));
    last = await eventually(() => childrenOf(running.child.pid, 'frpc').find((pid) => pid !== last));
    path = readlinkSync(`/proc/${last}/exe`);
    rmSync(path);
    process.kill(last, 'SIGKILL');
  }
  expect(await running.exited).toBe(5);
  expect(running.stderr).toContain(path);
  expect(running.stderr).toContain('Antivirus');
});

it('runs on a processor without AVX', async () => {
  const nehalem = ['/usr/bin/qemu-x86_64', '-cpu', 'Nehalem'];
  const running = start([...(await mainJob()).args, '--connect-timeout', 0], {}, [...nehalem, FILE]);
  await expectTunnel(running);
  // A child leaves the emulator, so frpc gets a turn of its own.
  const frpc = readlinkSync(`/proc/${childrenOf(running.child.pid, 'frpc')[0]}/exe`);
  await start(['--version'], {}, [...nehalem, frpc]).printed(/^0\.70\.1/);
});

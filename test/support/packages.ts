import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { expect } from 'vitest';
import { scratchFolder } from './cleanup.js';
import { carriesTcp, startGame } from './game.js';
import { freshEnvironment, startProcess } from './program.js';
import { startServer } from './server.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** npm as a user runs it: without the settings that `npm test` hands down. */
export function npm(args: string[], cwd: string, env: Record<string, string> = {}) {
  return execa('npm', args, { cwd, env: { ...userEnvironment(), ...env }, extendEnv: false });
}

export function userEnvironment(): Record<string, string> {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|FIRE_FRP_|VITEST)/.test(name)));
}

export function emptyProject(): string {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{"private":true,"type":"module"}');
  return folder;
}

/** What `npm pack` would take, in a folder where packing cannot rebuild dist/ under other tests. */
export function packableCopy(): string {
  const folder = scratchFolder();
  const { scripts: _scripts, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  for (const path of ['bin', 'dist', 'vendor', 'LICENSE', '.gitignore'])
    cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  return folder;
}

/** Waits for `--json` to say online, and expects bytes to come back through the public port. */
export async function expectTunnel(running: ReturnType<typeof startProcess>) {
  const [line] = await running.printed(/^\{.*"state":"online".*\}$/m);
  const snapshot = JSON.parse(line);
  expect(await carriesTcp(snapshot.port, '127.0.0.1', 30_000)).toBe(true);
  return snapshot;
}

/** A server, a game, and the arguments that join the two. */
export async function mainJob() {
  const [server, game] = await Promise.all([startServer(), startGame()]);
  const { key, invite } = await server.issueKey();
  return { server, game, key, invite, args: [invite, '--port', String(game.port), '--json'] };
}

export function startInstalled(project: string, args: string[], node = process.execPath) {
  const program = join(project, 'node_modules/fire-frp/bin/fire-frp.js');
  return startProcess([node, program, ...args], { env: freshEnvironment(), cwd: project });
}

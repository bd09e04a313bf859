import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { openSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { onCleanup, scratchFolder } from '../support/cleanup.js';
import { eventually } from '../support/eventually.js';
import { carriesTcp, joinAsPlayer, startGame } from '../support/game.js';
import { childrenOf, isAlive } from '../support/processes.js';
import { freshEnvironment, PROGRAM } from '../support/program.js';
import { scenario } from '../support/scenario.js';
import { startServer } from '../support/server.js';

const HAS_HANGUPS = process.platform !== 'win32';

/** Hosts in a process group of its own, as a shell's job is, and then closes the terminal on it. */
async function hangUp(output: number | 'pipe') {
  const [server, game] = [await startServer(), await startGame()];
  const { invite, remotePort } = await server.issueKey();
  const job = spawn(process.execPath, [PROGRAM, invite, '--port', String(game.port)], {
    env: freshEnvironment(),
    stdio: ['ignore', output, output],
    detached: true,
  });
  const exited = once(job, 'exit');
  onCleanup(() => job.kill() && exited);
  await eventually(() => carriesTcp(remotePort));
  const [player, [frpc]] = [await joinAsPlayer(remotePort), childrenOf(job.pid, 'frpc')];
  await player.say('hello');
  process.kill(-job.pid, 'SIGHUP');
  return { job, exited, player, frpc };
}

scenario(
  'a closing terminal ends the tunnel',
  async () => {
    const { exited, frpc } = await hangUp('pipe');
    expect([await exited, isAlive(frpc)]).toEqual([[0, null], false]);
  },
  HAS_HANGUPS,
);

scenario(
  'with its output in a file, as under nohup, the tunnel and its players stay',
  async () => {
    const { job, exited, player, frpc } = await hangUp(openSync(join(scratchFolder(), 'nohup.out'), 'a'));
    expect(await player.say('still here')).toBe('still here');
    expect(childrenOf(job.pid, 'frpc')).toEqual([frpc]);
    job.kill();
    expect([await exited, isAlive(frpc)]).toEqual([[0, null], false]);
  },
  HAS_HANGUPS,
);

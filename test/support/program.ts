import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { onCleanup, scratchFolder } from './cleanup.js';

export const PROGRAM = fileURLToPath(new URL('../../bin/fire-frp.js', import.meta.url));

/** A computer of its own: an empty home and temporary folder, English, and none of the developer's variables. */
export function freshEnvironment(overrides: Record<string, string> = {}): Record<string, string> {
  const temporary = scratchFolder();
  return {
    PATH: process.env.PATH ?? '',
    ...(process.env.SystemRoot && { SystemRoot: process.env.SystemRoot }),
    LANG: 'en_US.UTF-8',
    FIRE_FRP_HOME: scratchFolder(),
    TMPDIR: temporary,
    TEMP: temporary,
    ...overrides,
  };
}

/** Starts any program, collects its output, and stops it when the test ends. */
export function startProcess(command: string[], options: { env?: Record<string, string>; cwd?: string } = {}) {
  const child = spawn(command[0] ?? '', command.slice(1), { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const running = {
    child,
    env: options.env,
    stdout: '',
    stderr: '',
    /** The exit code, or the signal's name. */
    exited: new Promise<number | string>((resolve, reject) => {
      child.once('error', reject).once('close', (code, signal) => resolve(code ?? String(signal)));
    }),
    stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | string> {
      child.kill(signal);
      return running.exited;
    },
    /** Waits until `find` gives something, and fails with the output if the program ends first. */
    until<Found>(find: () => Found): Promise<NonNullable<Found>> {
      return new Promise((resolve, reject) => {
        const look = (): boolean => {
          const found = find();
          if (!found) return false;
          child.stdout.off('data', look);
          child.stderr.off('data', look);
          resolve(found);
          return true;
        };
        if (look()) return;
        child.stdout.on('data', look);
        child.stderr.on('data', look);
        running.exited.then(
          (code) => reject(new Error(`Ended with ${code}:\n${running.stdout}${running.stderr}`)),
          reject,
        );
      });
    },
    printed: (pattern: RegExp): Promise<RegExpExecArray> =>
      running.until(() => pattern.exec(running.stdout + running.stderr)),
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (running.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (running.stderr += text));
  onCleanup(async () => {
    const force = setTimeout(() => child.kill('SIGKILL'), 10_000);
    await running.stop();
    clearTimeout(force);
  });
  return running;
}

export interface ProgramOptions {
  env?: Record<string, string>;
  cwd?: string;
  /** A command to run it under, such as the one that enters a network namespace. */
  under?: string[];
}

/** Starts the built fire-frp. */
export function startProgram(args: (string | number)[], { env, cwd, under = [] }: ProgramOptions = {}) {
  return startProcess([...under, process.execPath, PROGRAM, ...args.map(String)], { env: freshEnvironment(env), cwd });
}

export async function runProgram(args: (string | number)[], options: ProgramOptions = {}) {
  const running = startProgram(args, options);
  return { code: await running.exited, stdout: running.stdout, stderr: running.stderr };
}

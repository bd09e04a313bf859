import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { scratchFolder } from '../support/cleanup.js';
import { ROOT } from '../support/packages.js';

const PREFIX = join(ROOT, '.cache/wine');

/** No Mono, no Gecko and no menu entries: Wine would offer to download the first two. */
export const WINE_ENVIRONMENT = {
  WINEPREFIX: PREFIX,
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  LANG: 'C.UTF-8',
  // Wine finds its server through this, so all runs must share it.
  TMPDIR: tmpdir(),
  PATH: process.env.PATH,
};

export const windowsPath = (path: string) => `Z:${path.replaceAll('/', '\\')}`;

const inPrefix = (program: string, args: string[]) =>
  execa(program, args, { env: WINE_ENVIRONMENT, extendEnv: false, stdio: 'ignore' });

/** Makes the prefix if need be, and starts Wine's own services apart from any test's terminal. */
export async function startWine() {
  const library = join(PREFIX, 'drive_c/windows/system32/bcryptprimitives.dll');
  const ready = join(PREFIX, 'ready');
  if (!existsSync(ready)) {
    await inPrefix('wine', ['winecfg', '-v', 'win10']);
    // Go takes its random numbers from a library that Wine 8 lacks. An older function does the same.
    const definition = join(PREFIX, 'bcryptprimitives.def');
    writeFileSync(definition, 'LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n');
    if (!existsSync(library)) await execa('x86_64-w64-mingw32-ld', ['--dll', '-e', '0', '-o', library, definition]);
    await inPrefix('wineserver', ['--wait']);
    writeFileSync(ready, '');
  }
  await inPrefix('wineserver', ['--persistent']);
  await inPrefix('wine', ['wineboot']);
}

/** Ends what runs in this prefix, and nothing else. */
export async function stopWine() {
  await inPrefix('wineserver', ['--kill']);
}

/** Node under Wine cannot write to a Unix pipe, so the output goes to files. */
export function redirected(command: string[]) {
  const folder = scratchFolder();
  const read = (name: string) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '');
  return {
    command: [
      '/bin/sh',
      '-c',
      'folder=$1; shift; exec wine "$@" >"$folder/out" 2>"$folder/err"',
      'sh',
      folder,
      ...command,
    ],
    stdout: () => read('out'),
    stderr: () => read('err'),
  };
}

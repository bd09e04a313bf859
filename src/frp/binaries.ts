import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type FrpProgram, programFileName, THIS_PLATFORM } from './platforms.js';

export type BinaryFault = 'missing' | 'empty' | 'not-executable' | 'does-not-run';

/** frpc or frps cannot be used. Callers put this into words for their own readers. */
export class BinaryError extends Error {
  constructor(
    readonly fault: BinaryFault,
    readonly path: string,
    /** What the system or the program said, if anything. */
    readonly detail: string = '',
  ) {
    super(`${path}: ${fault}${detail && ` (${detail})`}`);
  }
}

/** Gives the path of a binary that looks runnable. A `chosen` path that is not is an error, never a fallback. */
export async function findBinary(program: FrpProgram, chosen?: string): Promise<string> {
  const path = chosen ? resolve(chosen) : join(packageRoot(), 'vendor', THIS_PLATFORM, programFileName(program));
  const fault = faultOf(path);
  if (fault) throw new BinaryError(fault, path);
  return path;
}

function faultOf(path: string): BinaryFault | null {
  try {
    const file = statSync(path);
    if (!file.isFile()) return 'not-executable';
    if (file.size === 0) return 'empty';
    accessSync(path, constants.X_OK);
    return null;
  } catch {
    return existsSync(path) ? 'not-executable' : 'missing';
  }
}

/** This file is one folder deep when bundled and two in the source. */
function packageRoot(): string {
  const parent = dirname(dirname(fileURLToPath(import.meta.url)));
  return existsSync(join(parent, 'package.json')) ? parent : dirname(parent);
}

import { closeSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from './sqlite.js';
import { messageOf, StartError } from './start-error.js';

export const DATABASE_FILE = 'fire-frp.db';
/** Holds files that live only while the server runs. */
export const SCRATCH_FOLDER = 'run';

/**
 * Makes the folder and keeps every other server out of it until the result is called. The lock is SQLite's, and so
 * the system's: it ends with the process, however that ends, and cannot go stale.
 */
export async function claimDataFolder(folder: string): Promise<() => void> {
  let unlock = (): void => {};
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const lock = await connect(join(folder, 'lock'));
    unlock = (): void => lock.close();
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');

    // SQLite would let everyone read a file of its own making. Its journals take this one's mode.
    closeSync(openSync(join(folder, DATABASE_FILE), 'a', 0o600));
    rmSync(join(folder, SCRATCH_FOLDER), { recursive: true, force: true });
    mkdirSync(join(folder, SCRATCH_FOLDER), { mode: 0o700 });
    return unlock;
  } catch (error) {
    unlock();
    if (error instanceof StartError) throw error;
    const detail = messageOf(error);
    throw new StartError(detail.includes('is locked') ? 'folder-in-use' : 'folder-unusable', folder, detail);
  }
}

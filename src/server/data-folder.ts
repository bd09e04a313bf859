import { closeSync, mkdirSync, openSync, readSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Connection, connect } from './sqlite.js';
import { messageOf, StartError } from './start-error.js';

export const DATABASE_FILE = 'fire-frp.db';
/** Holds files that live only while the server runs. */
export const SCRATCH_FOLDER = 'run';

/**
 * Makes the folder and keeps every other server out of it until the result is called. The lock is SQLite's, and so
 * the system's: it ends with the process, however that ends, and cannot go stale.
 */
export async function claimDataFolder(folder: string): Promise<Connection['close']> {
  let unlock: Connection['close'] = () => {};
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const lock = await connect(join(folder, 'lock'));
    unlock = () => lock.close();
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');

    prepareDatabaseFile(join(folder, DATABASE_FILE));
    rmSync(join(folder, SCRATCH_FOLDER), { recursive: true, force: true });
    mkdirSync(join(folder, SCRATCH_FOLDER), { mode: 0o700 });
    return unlock;
  } catch (error) {
    await unlock();
    if (error instanceof StartError) throw error;
    const detail = messageOf(error);
    throw new StartError(detail.includes('is locked') ? 'folder-in-use' : 'folder-unusable', folder, detail);
  }
}

function prepareDatabaseFile(path: string): void {
  // SQLite would let everyone read a file of its own making. Its journals take this one's mode.
  const file = openSync(path, 'a+', 0o600);
  const header = Buffer.alloc(20);
  try {
    readSync(file, header, 0, header.length, 0);
  } finally {
    closeSync(file);
  }
  // A backup is marked as having no write-ahead log. One beside it is the replaced database's, and would corrupt it.
  if (header[18] === 1) for (const end of ['-wal', '-shm']) rmSync(path + end, { force: true });
}

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Undoes something when the running test ends, last made first. Tests in one file therefore run in turn. */
export function onCleanup(undo: () => unknown) {
  onTestFinished(async () => {
    await undo();
  });
}

export function scratchFolder(name = 'ff-test-') {
  const folder = mkdtempSync(join(tmpdir(), name));
  onCleanup(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { build, type Options } from 'tsup';
import shipped from '../../tsup.config.js';

/** The status screen's heap after collection: once it has warmed up, and again `updates` updates later. */
export async function measureScreenHeap(updates: number): Promise<{ earlyBytes: number; lateBytes: number }> {
  const outDir = mkdtempSync(join(tmpdir(), 'fire-frp-bench-'));
  try {
    // Built as the program is, because React's development build does leak.
    const entry = { updates: fileURLToPath(new URL('screen-updates.ts', import.meta.url)) };
    await build({ ...(shipped as Options), config: false, entry, outDir, clean: false, silent: true });
    writeFileSync(join(outDir, 'package.json'), '{"type": "module"}');
    const run = await execa(process.execPath, ['--expose-gc', join(outDir, 'updates.js'), String(updates)], {
      env: { FORCE_COLOR: '1' },
    });
    return JSON.parse(run.stdout);
  } finally {
    rmSync(outDir, { recursive: true, force: true });
  }
}

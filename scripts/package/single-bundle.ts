import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transform } from 'esbuild';
import { build, type Options } from 'tsup';
import config from '../../tsup.config.js';

const PROLOGUE = `'use strict';
// As in bin/fire-frp.js: on Windows, Node can abort when an empty console title is read.
if (process.platform === 'win32') process.title = 'fire-frp';
const __ownUrl = require('node:url').pathToFileURL(process.execPath).href;`;

/** Writes the whole program as one CommonJS script, which is what Node 22 takes for a single file. */
export async function bundleAsOneScript(folder: string): Promise<string> {
  const usual = config as Options;
  await build({
    ...usual,
    config: false,
    silent: true,
    entry: { 'fire-frp': 'src/cli/main.ts' },
    outDir: folder,
    splitting: false,
    clean: false,
    banner: {},
    external: ['libsql'],
    define: { ...usual.define, IS_SINGLE_FILE: 'true' },
  });
  // Ink awaits at its top level, which CommonJS cannot. The ES bundle has wrapped that in a function by now.
  const { code } = await transform(readFileSync(join(folder, 'fire-frp.js'), 'utf8'), {
    format: 'cjs',
    platform: 'node',
    minifyWhitespace: true,
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__ownUrl' },
    banner: PROLOGUE,
  });
  writeFileSync(join(folder, 'fire-frp.cjs'), code);
  return 'fire-frp.cjs';
}

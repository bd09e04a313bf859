import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './cleanup.js';

const STAND_IN = `
let title = require('node:worker_threads').isMainThread ? '' : 'as the main thread set it';
Object.defineProperty(process, 'platform', { value: 'win32' });
Object.defineProperty(process, 'title', {
  enumerable: true,
  get: () => title || process.reallyExit(134),
  set: (text) => { title = text; },
});
// The real title is a native value, which even a look at its descriptor reads.
const describe = Object.getOwnPropertyDescriptor;
Object.getOwnPropertyDescriptor = (owner, name) => {
  if (owner === process && name === 'title') process.title;
  return describe(owner, name);
};`;

/**
 * Variables under which Node acts as in a Windows console with no title, and aborts if the title is read before it is
 * set. The real fault depends on a stale error code, so even under Wine it comes and goes.
 */
export function untitledConsole() {
  const script = join(scratchFolder(), 'untitled.cjs');
  writeFileSync(script, STAND_IN);
  return { NODE_OPTIONS: `--require ${JSON.stringify(script)}` };
}

// Takes a fresh clone to a built program. Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * Progress goes to standard error, so that `demo --json` keeps standard output to itself.
 * @param {string} command
 * @returns {void}
 */
function run(command) {
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`Set-up stopped: "${command}" failed. The lines above say why.`);
  process.exit(status ?? 1);
}

/**
 * @param {string} path
 * @returns {number}
 */
function modifiedAt(path) {
  return statSync(`${root}/${path}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

if (modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json')) {
  console.error('Installing packages...');
  // As `prepare`, this inherits the flags of the npm command that called it.
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-global --no-dry-run');
}
run('npm run --silent vendor');
console.error('Building fire-frp...');
run(`npm run --silent build${process.argv.includes('--types') ? ' -- --types' : ''}`);

// Fails when a file in src/ imports a folder or a package that its own folder may not.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';

const BASE = ['contract', 'text'];
const CLIENT = [...BASE, 'frp', 'game', 'home', 'tunnel'];

/** What each folder may import besides itself. The client and the server meet only in contract and frp. */
const MAY_IMPORT: Readonly<Record<string, readonly string[]>> = {
  contract: [],
  text: ['contract'],
  frp: ['contract'],
  game: ['contract'],
  home: ['contract'],
  tunnel: CLIENT,
  'index.ts': CLIENT,
  doctor: CLIENT,
  ui: [...CLIENT, 'doctor'],
  service: [...BASE, 'home'],
  server: ['contract', 'frp'],
  operator: ['contract', 'frp', 'server'],
  bot: BASE,
  cli: [...CLIENT, 'doctor', 'ui', 'service', 'server', 'operator', 'bot'],
};

const PACKAGE_OWNERS: readonly [RegExp, string[]][] = [
  [/^(react|ink)/, ['ui']],
  [/^(@?hono|libsql)/, ['server', 'operator']],
  [/^commander/, ['cli']],
];

function violations(file: string): string[] {
  const folder = file.split('/')[0] ?? '';
  const allowed = MAY_IMPORT[folder];
  if (!allowed) return [`src/${file}: ${folder} has no place in the layers`];
  const { importedFiles } = ts.preProcessFile(readFileSync(`src/${file}`, 'utf8'), true, true);
  return importedFiles
    .map(({ fileName }) => fileName)
    .filter((name) => {
      if (!name.startsWith('.'))
        return PACKAGE_OWNERS.some(([pattern, owners]) => pattern.test(name) && !owners.includes(folder));
      const target = posix.join(posix.dirname(file), name);
      return target !== '../package.json' && ![folder, ...allowed].includes(target.split('/')[0] ?? '');
    })
    .map((name) => `src/${file} may not import ${name}`);
}

const files = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) => /\.tsx?$/.test(file));
const found = files.flatMap((file) => violations(file.replaceAll('\\', '/')));
console.log(found.length > 0 ? found.join('\n') : `Imports point down in all ${files.length} files.`);
process.exitCode = found.length > 0 ? 1 : 0;

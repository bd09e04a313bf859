import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const NOTICES_FILE = 'dist/THIRD-PARTY-NOTICES.txt';

interface Metafile {
  readonly outputs: Record<string, { inputs: Record<string, unknown> }>;
}

export function notice(title: string, text: string): string {
  return `${'='.repeat(80)}\n${title}\n\n${text.trim()}\n\n`;
}

/** The licence of each package that has code in the bundle. */
export function bundledNotices({ outputs }: Metafile): string {
  const inputs = Object.values(outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].sort().map(packageNotice).join('');
}

function packageNotice(folder: string): string {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8'));
  if (texts.length === 0 && license !== 'MIT') throw new Error(`${name} is bundled, but ships no licence text.`);
  return notice(`${name} ${version} (${license})`, texts.join('\n') || mitLicenceOf(author?.name ?? author ?? name));
}

function mitLicenceOf(holder: string): string {
  return readFileSync('LICENSE', 'utf8').replace(/^Copyright.*/m, `Copyright (c) ${holder}`);
}

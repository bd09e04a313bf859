import { build } from 'tsup';

/** One file that holds what src/index.ts exports and nothing else, so that it needs no other package's types. */
export function writeDeclarations(): Promise<void> {
  return build({
    config: false,
    entry: { index: 'src/index.ts' },
    outDir: 'dist/types',
    format: 'esm',
    silent: true,
    // tsup sets baseUrl, which TypeScript 6 deprecates. Checking is left to `npm run typecheck`.
    dts: { only: true, compilerOptions: { stripInternal: true, noCheck: true, ignoreDeprecations: '6.0' } },
  });
}

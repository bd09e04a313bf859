import { defineConfig, type Options } from 'tsup';

type Plugin = NonNullable<Options['esbuildPlugins']>[number];

/** Ink imports its developer tools only when asked to, but the bundler would still look for them. */
const withoutDevtools: Plugin = {
  name: 'without-devtools',
  setup(build): void {
    build.onResolve({ filter: /^react-devtools-core$/ }, ({ path }) => ({ path, namespace: 'empty' }));
    build.onLoad({ filter: /.*/, namespace: 'empty' }, () => ({ contents: 'export default {}' }));
  },
};

export default defineConfig({
  entry: { index: 'src/index.ts', cli: 'src/cli/main.ts' },
  format: 'esm',
  target: 'node20',
  splitting: true,
  minify: true,
  clean: ['**/*', '!types/**'],
  // node:sqlite exists only under its prefixed name.
  removeNodeProtocol: false,
  // React's development build keeps an entry per render, which a ticking clock turns into a leak.
  define: { 'process.env.NODE_ENV': '"production"' },
  // Bundled CommonJS packages still call require.
  banner: {
    js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
  },
  esbuildPlugins: [withoutDevtools],
});

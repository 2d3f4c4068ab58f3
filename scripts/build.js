// Bundles the command and the library into dist/, which then runs with no node_modules beside it.
import { rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { thirdPartyNotices } from './notices.js';

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { cli: 'src/cli/main.ts', index: 'src/index.ts' },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  // Keeps the Kubernetes and Nacos clients out of the commands that do not need them.
  splitting: true,
  // An optional peer of the Nacos package's HTTP client, which we never ask to use a proxy.
  external: ['proxy-agent'],
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // CommonJS dependencies call require() for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/package.json', '{ "type": "module" }\n');
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', thirdPartyNotices(metafile));

if (!process.argv.includes('--no-types')) (await import('./declarations.js')).emitDeclarations('dist/types');

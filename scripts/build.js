// Bundles the command and the library into dist/, which then runs with no node_modules beside it.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { thirdPartyNotices } from './notices.js';

/**
 * Files of their own beside the command, with the imports that lead to each. All but the last are large, and few
 * commands need them. None may import our other modules, or those would exist twice.
 */
const APART = {
  grpc: { from: '@grpc/grpc-js' },
  nacos: { from: 'nacos' },
  pino: { from: 'pino' },
  'prom-client': { from: 'prom-client' },
  protobuf: { from: 'protobufjs' },
  'protobuf-light': { from: 'protobufjs/light.js' },
  socks: { from: 'socks-proxy-agent' },
  jdk: { from: './jdk.json', entry: './src/sources/java/jdk.json' },
  kubernetes: { from: './official-client.js', entry: './src/kube/official-client.ts' },
  'import-module': { from: './import-module.js', entry: './src/cli/shell/import-module.ts' },
};

const COMMAND = 'dist/chunks/command.cjs';

const keepApart = {
  name: 'keep-apart',
  setup: ({ onResolve }) =>
    onResolve({ filter: /./ }, ({ path }) => {
      const name = Object.keys(APART).find((each) => APART[each].from === path);
      return name && { path: `./${name}.cjs`, external: true };
    }),
};

const bundle = (options) =>
  build({
    bundle: true,
    // An optional peer of the Nacos package's HTTP client, which we never ask to use a proxy.
    external: ['proxy-agent'],
    platform: 'node',
    target: 'node20',
    metafile: true,
    logLevel: 'warning',
    ...options,
  });

rmSync('dist', { recursive: true, force: true });
const builds = await Promise.all([
  bundle({
    entryPoints: ['src/index.ts'],
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    // Keeps the Kubernetes and Nacos clients out of the programs that do not need them.
    splitting: true,
    format: 'esm',
    // CommonJS dependencies call require() for Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  }),
  bundle({ entryPoints: ['src/cli/start.ts'], outfile: 'dist/cli.js', format: 'esm' }),
  // V8 caches the code of scripts, and Node 20 offers that for no ES module.
  bundle({
    entryPoints: ['src/cli/main.ts'],
    outfile: COMMAND,
    format: 'cjs',
    banner: { js: '(function (require) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    plugins: [keepApart],
  }),
  ...Object.entries(APART).map(([name, { from, entry = from }]) =>
    bundle({
      stdin: { contents: `module.exports = require('${entry}');`, resolveDir: '.' },
      outfile: `dist/chunks/${name}.cjs`,
      format: 'cjs',
    }),
  ),
]);
// esbuild escapes all but comments and regular expressions. One character past ASCII makes the file slow to decode.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync(COMMAND, readFileSync(COMMAND, 'utf8').replace(/[\x80-\uffff]/g, escaped));
writeFileSync('dist/package.json', '{ "type": "module" }\n');
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', thirdPartyNotices(builds.map(({ metafile }) => metafile)));
execFileSync(process.execPath, ['scripts/code-cache.js']);

if (!process.argv.includes('--no-types')) (await import('./declarations.js')).emitDeclarations('dist/types');

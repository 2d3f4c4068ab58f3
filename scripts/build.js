// Bundles the command and the library into dist/, which then runs with no node_modules beside it.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { thirdPartyNotices } from './notices.js';

/**
 * What the command loads from files of their own, by the import that leads to each. All but the last are large, and only
 * some commands need them. None may import our other modules, which would then exist twice.
 */
const APART = {
  ioredis: { file: 'ioredis.script.js' },
  'node-zookeeper-client': { file: 'zookeeper.script.js' },
  '@grpc/grpc-js': { file: 'grpc.cjs' },
  nacos: { file: 'nacos.cjs' },
  pino: { file: 'pino.cjs' },
  'prom-client': { file: 'prom-client.cjs' },
  protobufjs: { file: 'protobuf.cjs' },
  'protobufjs/light.js': { file: 'protobuf-light.cjs' },
  'socks-proxy-agent': { file: 'socks.cjs' },
  './jdk.json': { file: 'jdk.cjs', folder: 'src/sources/java' },
  './official-client.js': { file: 'kubernetes.cjs', folder: 'src/kube' },
  './import-module.js': { file: 'import-module.cjs', folder: 'src/cli/shell' },
};

const keepApart = {
  name: 'keep-apart',
  setup: ({ onResolve }) =>
    onResolve({ filter: /./ }, ({ path }) =>
      Object.hasOwn(APART, path) ? { path: `./${APART[path].file}`, external: true } : undefined,
    ),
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

/** A `.script.js` is one function, which src/cli/start.ts runs from V8's code cache. Node 20 has none for modules. */
async function bundleForCommand(file, options) {
  const outfile = `dist/chunks/${file}`;
  if (!file.endsWith('.script.js')) return bundle({ ...options, outfile, format: 'cjs' });
  const wrapper = { banner: { js: '(function (module, require) {' }, footer: { js: '})' } };
  const built = await bundle({
    ...options,
    ...wrapper,
    outfile,
    format: 'cjs',
    supported: { 'dynamic-import': false },
  });
  // ASCII is read fastest. esbuild escapes all other characters but those in comments and regular expressions.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(outfile, readFileSync(outfile, 'utf8').replace(/[\x80-\uffff]/g, escaped));
  return built;
}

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
  bundleForCommand('command.script.js', { entryPoints: ['src/cli/main.ts'], plugins: [keepApart] }),
  ...Object.entries(APART).map(([path, { file, folder = '.' }]) =>
    bundleForCommand(file, { stdin: { contents: `module.exports = require('${path}');`, resolveDir: folder } }),
  ),
]);
writeFileSync('dist/package.json', '{ "type": "module" }\n');
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', thirdPartyNotices(builds.map(({ metafile }) => metafile)));
execFileSync(process.execPath, ['scripts/code-cache.js'], { stdio: ['ignore', 'ignore', 'inherit'] });

if (!process.argv.includes('--no-types')) (await import('./declarations.js')).emitDeclarations('dist/types');

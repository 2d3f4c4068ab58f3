#!/usr/bin/env node
// Runs the bundle of main.ts from V8's code cache. Compiling it anew would be half of a short command's time.

// Importing these would also load every part of them that Node otherwise loads on first use.
const { existsSync, readFileSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { Script } = process.getBuiltinModule('node:vm');

const require = createRequire(new URL('chunks/', import.meta.url));
const bundle = require.resolve('./command.cjs');
const cache = `${bundle}.${process.version}-${process.platform}-${process.arch}.cache`;

// With no cache for this Node, or with other V8 flags than it was made with, V8 compiles the text as usual.
const script = new Script(readFileSync(bundle, 'latin1'), {
  filename: bundle,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
(script.runInThisContext() as (require: NodeJS.Require) => void)(require);

/** For the build. The cache holds the functions that have run so far. */
export function saveCodeCache(): void {
  writeFileSync(cache, script.createCachedData());
}

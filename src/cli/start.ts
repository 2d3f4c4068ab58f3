#!/usr/bin/env node
// Runs the bundle of main.ts from V8's code cache. Compiling it anew would be half of a short command's time.
import type { Script } from 'node:vm';

// Importing these would also load every part of them that Node otherwise loads on first use.
const { existsSync, readFileSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const vm = process.getBuiltinModule('node:vm');

type Bundle = (module: { exports: unknown }, require: (name: string) => unknown) => void;

const require = createRequire(new URL('chunks/', import.meta.url));
const loaded = new Map<string, { script: Script; cache: string; module: { exports: unknown } }>();

/** As `require`. The build names the files that hold one function `.script.js`. */
function load(name: string): unknown {
  if (!name.endsWith('.script.js')) return require(name);
  const known = loaded.get(name);
  if (known) return known.module.exports;

  const filename = require.resolve(name);
  const cache = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;
  // With no cache for this Node, or with other V8 flags than it was made with, V8 compiles the text as usual.
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new vm.Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  const module = { exports: {} };
  loaded.set(name, { script, cache, module });
  (script.runInThisContext() as Bundle)(module, load);
  return module.exports;
}

load('./command.script.js');

/** For the build. A cache holds the functions that have run so far. */
export function saveCodeCaches(): void {
  for (const { script, cache } of loaded.values()) writeFileSync(cache, script.createCachedData());
}

import { startVitest } from 'vitest/node';
import { installAll } from '../testbed/install.js';
import type { Part } from '../testbed/part.js';
import { scratchFolder } from '../testbed/process.js';

/** Installs the parts, runs every test that they allow, and lists the rest. The command line may narrow the files. */
export async function runSuite(parts: Part[], config: string) {
  const strict = process.env.CI === 'true';
  const missing = parts.filter((part) => part.missing());
  const reasons = missing.map((part) => `  ${part.name}: ${part.missing()}`).join('\n');
  if (missing.length > 0) {
    console.log(`Parts of the test bed cannot be had here:\n${reasons}`);
    if (strict) process.exit(1);
  }

  await installAll(parts.filter((part) => !missing.includes(part)));
  // Vitest ends its workers by a signal, so they cannot remove their own scratch folders.
  process.env.TMPDIR = scratchFolder('tests');
  const vitest = await startVitest('test', process.argv.slice(2), { run: true, config });
  await vitest.close();

  const skipped = vitest.state
    .getTestModules()
    .map((module) => ({ file: module.relativeModuleId, count: [...module.children.allTests('skipped')].length }))
    .filter(({ count }) => count > 0);
  for (const { file, count } of skipped) console.log(`Skipped: ${count} tests of ${file}`);
  if (missing.length > 0) console.log(`To run them:\n${reasons}`);
  if (strict && skipped.length > 0) process.exitCode = 1;
}

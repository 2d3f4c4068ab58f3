// `npm test`: installs the test bed, runs every test that it allows, and lists the rest.
import { startVitest } from 'vitest/node';
import { installAll } from './testbed/install.js';
import { parts } from './testbed/parts.js';

const strict = process.env.CI === 'true';
const missing = parts.filter((part) => part.missing());
const reasons = missing.map((part) => `  ${part.name}: ${part.missing()}`).join('\n');
if (missing.length > 0) {
  console.log(`Parts of the test bed cannot be had here:\n${reasons}`);
  if (strict) process.exit(1);
}

await installAll(parts.filter((part) => !missing.includes(part)));
const vitest = await startVitest('test', process.argv.slice(2), { run: true });
await vitest.close();

const skipped = vitest.state
  .getTestModules()
  .map((module) => ({ file: module.relativeModuleId, count: [...module.children.allTests('skipped')].length }))
  .filter(({ count }) => count > 0);
for (const { file, count } of skipped) console.log(`Skipped: ${count} tests of ${file}`);
if (missing.length > 0) console.log(`To run them:\n${reasons}`);
if (!process.env.NACOS_ADDRESS) console.log('Skipped: the run against a real Nacos; set NACOS_ADDRESS to include it.');
if (strict && skipped.length > 0) process.exitCode = 1;

import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { builtCommand } from '../support/operator-process.js';
import { run, scratchFolder } from '../testbed/process.js';

it('the command runs from its code cache, and from its text where the cache does not fit or is missing', async () => {
  const copy = scratchFolder('code-cache');
  cpSync(dirname(builtCommand), copy, { recursive: true });
  const chunks = join(copy, 'chunks');
  const bundle = join(chunks, 'command.script.js');
  const help = (...flags: string[]) => run(process.execPath, [...flags, join(copy, 'cli.js'), '--help']);

  // V8 knows a text by its length alone, so this edit shows which of the two has run.
  writeFileSync(bundle, readFileSync(bundle, 'utf8').replace('Command("dubbo-metadata")', 'Command("from-the-text!")'));
  expect(await help()).toContain('Usage: dubbo-metadata');
  expect(await help('--no-opt')).toContain('Usage: from-the-text!');
  rmSync(join(chunks, readdirSync(chunks).find((name) => /^command.*cache$/.test(name))!));
  expect(await help()).toContain('Usage: from-the-text!');
});

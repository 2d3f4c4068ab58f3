import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { builtCommand } from '../support/operator-process.js';
import { scratchFolder } from '../testbed/process.js';

const CONDITIONAL = 'store.write(key, action.value, stored)';
const BLIND = 'store.read(key).then((latest) => store.write(key, action.value, latest))';

/** A copy of the built command that writes over whatever is there, to show that the checker can fail. */
export function buildWithoutCas() {
  const copy = scratchFolder('without-cas');
  cpSync(dirname(builtCommand), copy, { recursive: true });
  const bundle = join(copy, 'chunks', 'command.script.js');
  const code = readFileSync(bundle, 'utf8');
  if (!code.includes(CONDITIONAL)) throw new Error(`the build no longer has ${CONDITIONAL}`);
  // V8 drops its code cache, since the length of the text changes.
  writeFileSync(bundle, code.replace(CONDITIONAL, BLIND));
  return join(copy, 'cli.js');
}

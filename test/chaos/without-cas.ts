import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { builtCommand } from '../support/operator-process.js';
import { scratchFolder } from '../testbed/process.js';

const CONDITIONAL = 'store.write(key, action.value, stored)';
const BLIND = 'store.read(key).then((latest) => store.write(key, action.value, latest))';

/** A copy of the built command that writes over whatever is there, to show that the checker can fail. */
export function buildWithoutCas() {
  const copy = scratchFolder('without-cas');
  cpSync(dirname(builtCommand), copy, { recursive: true });
  const chunks = readdirSync(join(copy, 'chunks')).map((name) => join(copy, 'chunks', name));
  const chunk = chunks.find((path) => readFileSync(path, 'utf8').includes(CONDITIONAL));
  if (!chunk) throw new Error(`the build no longer has ${CONDITIONAL}`);
  writeFileSync(chunk, readFileSync(chunk, 'utf8').replace(CONDITIONAL, BLIND));
  return join(copy, 'cli.js');
}

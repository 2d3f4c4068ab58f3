import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { run, scratchFolder } from '../testbed/process.js';
import { inCheckout } from './helm.js';

const linesOf = (file: string) =>
  readFileSync(inCheckout(file), 'utf8')
    .split('\n')
    .filter((line) => line && !line.startsWith('#'));

/**
 * Follows the Dockerfile without a container engine, with a scratch folder for each stage's file system. Of the `RUN`
 * lines it runs those that start with `node`; the checkout's node_modules stands in for `npm ci`.
 */
export async function buildImageFiles(node: string) {
  const allowed = linesOf('.dockerignore').flatMap((line) => (line.startsWith('!') ? [line.slice(1)] : []));
  const roots = new Map<string, string>();
  const image = { root: '', folder: '', user: '', entrypoint: [] as string[], labels: [] as string[] };

  function copy(words: string[]) {
    const stage = /^--from=(.+)/.exec(words[0])?.[1];
    for (const source of words.slice(stage ? 1 : 0, -1)) {
      assert.ok(stage || allowed.includes(source), `.dockerignore keeps ${source} out of the build`);
      const from = stage ? join(roots.get(stage)!, source) : inCheckout(source);
      const into = join(image.folder, words.at(-1)!);
      cpSync(from, statSync(from).isDirectory() ? into : join(into, basename(from)), { recursive: true });
    }
  }

  for (const line of linesOf('Dockerfile')) {
    const [instruction, ...words] = line.split(' ');
    if (instruction === 'FROM') roots.set(words.at(-1)!, (image.root = scratchFolder('stage')));
    if (instruction === 'WORKDIR') mkdirSync((image.folder = join(image.root, words[0])));
    if (instruction === 'COPY') copy(words);
    if (instruction === 'LABEL') image.labels.push(...words);
    if (instruction === 'USER') image.user = words[0];
    if (instruction === 'ENTRYPOINT') image.entrypoint = JSON.parse(words.join(' '));
    if (line.startsWith('RUN npm ci')) symlinkSync(inCheckout('node_modules'), join(image.folder, 'node_modules'));
    if (line.startsWith('RUN node ')) await run(node, words.slice(1), { cwd: image.folder });
  }
  return image;
}

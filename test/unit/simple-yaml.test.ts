import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { readSimpleYaml } from '../../src/manifests/simple-yaml.js';
import { KubectlReader, parseTree } from '../../src/manifests/yaml.js';

/** Fails if the fast reader takes a text that the parser refuses, warns of, or reads otherwise. True if it took it. */
function agrees(text: string) {
  const fast = readSimpleYaml(text);
  if (fast === undefined) return false;
  const reader = new KubectlReader();
  let careful;
  try {
    careful = JSON.stringify(reader.read(parseTree(text))) + reader.repeatedKeys.map(({ key }) => ` twice: ${key}`);
  } catch (error) {
    careful = String(error);
  }
  if (JSON.stringify(fast) !== careful) expect.fail(`${JSON.stringify(text)}: ${JSON.stringify(fast)}, not ${careful}`);
  return true;
}

const PIECES = [
  ...'ab1-:#,[]{}\'"\\?&*!|>%@`<=~._/ \n\té\u00a0订😀',
  ...[
    ': ',
    '- ',
    ' #',
    ', ',
    '\n  ',
    '\n- ',
    '\n    ',
    '---',
    '...',
    '<<',
    'on',
    'null',
    '1e3',
    '.inf',
    '__proto__',
    '\\n',
  ],
];
const piece = fc.constantFrom(...PIECES);
const word = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom('a', 'b', 'name', 'a.B$C', 'x y', '1.0', 'zk://h:1') },
  fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join('')),
);
const { collection } = fc.letrec((tie) => ({
  collection: fc.oneof(fc.dictionary(word, tie('value'), { maxKeys: 3 }), fc.array(tie('value'), { maxLength: 3 })),
  value: fc.oneof({ maxDepth: 3 }, fc.oneof(word, fc.constantFrom(1, -1, true, null)), tie('collection')),
}));
const style = fc.record({
  indent: fc.constantFrom(2, 4),
  indentSeq: fc.boolean(),
  singleQuote: fc.boolean(),
  nullStr: fc.constantFrom('', 'null'),
  collectionStyle: fc.constantFrom('block' as const, 'block' as const, 'flow' as const),
});
const document = fc
  .tuple(fc.constantFrom('', '---\n', '--- # a\n', '# a\n\n'), collection, style)
  .map(
    ([start, value, options]) =>
      `${start}spec:${stringify({ x: value }, { ...options, lineWidth: 0 }).replace(/^x:|^(?=\{)/, ' ')}`,
  );

const RUNS = 1500;

describe('the fast YAML reader agrees with the parser', () => {
  it('on well-formed documents, many of which it takes', () => {
    expect(fc.sample(document, { seed: 1, numRuns: RUNS }).filter(agrees).length).toBeGreaterThan(RUNS / 3);
  });

  it('on those documents once they are damaged', () => {
    const edit = fc.tuple(fc.nat(), fc.constantFrom(0, 0, 1, 2), fc.oneof(piece, fc.constant('')));
    const damaged = fc.tuple(document, fc.array(edit, { minLength: 1, maxLength: 2 })).map(([text, edits]) =>
      edits.reduce((edited, [at, removed, inserted]) => {
        const characters = [...edited];
        return characters.toSpliced(at % characters.length, removed, inserted).join('');
      }, text),
    );
    expect(fc.sample(damaged, { seed: 2, numRuns: 2 * RUNS }).filter(agrees).length).toBeGreaterThan(RUNS / 4);
  });

  it('on every short value, in a map, in a list and in flow', () => {
    const values = PIECES.flatMap((first) =>
      PIECES.flatMap((second) => [first + second, `a${first}${second}`, `a${first}${second}b`]),
    );
    const texts = values.flatMap((value) => [
      `k: ${value}`,
      `- ${value}`,
      `k: [${value}]`,
      `k: {a: ${value}}`,
      `${value}: v`,
    ]);
    expect(texts.filter(agrees).length).toBeGreaterThan(texts.length / 4);
  });

  it('on the examples, all of which it takes', () => {
    const files = readdirSync('examples').filter((name) => name.endsWith('.yaml'));
    expect(files.filter((name) => !agrees(readFileSync(`examples/${name}`, 'utf8')))).toEqual([]);
  });
});

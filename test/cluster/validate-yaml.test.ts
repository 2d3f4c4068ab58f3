import fc from 'fast-check';
import { describe, expect, inject, it } from 'vitest';
import { readDocuments } from '../../src/manifests/documents.js';
import { formatManifest } from '../../src/manifests/format.js';
import { manifest } from '../support/command.js';
import { controlPlaneParts, kubectlFor } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';

const HEAD = 'apiVersion: metadata.dubbo.io/v1alpha1\nkind: ServiceDefinition\nmetadata: {name: a}\nspec:\n';

async function readByKubectl(text: string) {
  const args = ['create', '--dry-run=client', '--validate=false', '-o', 'json', '-f', '-'];
  return JSON.parse(await kubectlFor(inject('cluster').kubeconfig).run(args, text)).spec;
}

function readByUs(text: string) {
  const [{ value }] = readDocuments({ name: 'a', text, garbled: false }, ({ severity, message }) =>
    expect(severity, message).toBe('warning'),
  );
  return JSON.parse(JSON.stringify(value)).spec;
}

const WORDS =
  `y Y yes yEs on ON off n No true True tRUE ~ null NULL nULL 1.0 1.10 010 08 0o10 0O10 0x1F 0X1f -0x1F 0b11 -0b11 +1
  1_000 1_ _1 0_8 1e3 1E3 1e+3 1e999 1. .5 +.5 ._5 .5_5 .e3 1:30 2001-01-01 2001-01-01T10:00:00Z 1.0.0 = 0x 0o8 00 .iNf
  9007199254740993 18446744073709551615 0xFFFFFFFFFFFFFFFF 0x1FFFFFFFFFFFFFFFF 12345678901234567890123`.split(/\s+/);

const numberLike = fc.string({ unit: fc.constantFrom(...'0011789_.+-exob'), minLength: 2, maxLength: 6 });

describe.skipIf(lacks(...controlPlaneParts))('YAML means what it means to kubectl', () => {
  it('in every unquoted scalar', async () => {
    const scalars = [...WORDS, ...fc.sample(numberLike, { numRuns: 3000, seed: 1 })];
    const text = HEAD + scalars.map((scalar) => `  "${scalar}": ${scalar}\n`).join('');
    // The trip through JSON makes -0 and 0 one number.
    const byKubectl = JSON.parse(JSON.stringify(await readByKubectl(text)));
    expect(readByUs(text)).toEqual(byKubectl);
  });

  it.each(
    Object.entries({
      keys: '{y: 1, off: 2, 010: 3, 1.50: 4, 1e3: 5, "on": 6, 2001-01-01: 7, __proto__: 8}',
      'repeated keys': '{a: 1, a: 2, b: {c: 1}, b: {d: 2}}',
      tags: '[!!str 010, !!int "010", !!float 1, !!bool "yes", !!binary aGk=, !own 1, ! 1, !!null ""]',
      anchors: '{a: &x [1, {b: 2}], c: *x, d: &x 3, e: *x, &k f: 1, g: *k}',
      merges: '{a: &a {p: 1, q: 1}, b: &b {p: 2, r: 2}, c: {<<: [*a, *b], q: 3}, d: {p: 3, <<: *a}, e: {"<<": *a}}',
      'quoted text': `["a\\x41\\u00e9\\n\\_", 'it''s', "a\n    b", 'a\n\n    b']`,
      'blocks and folds':
        '\n    a: |\n      x\n\n    b: >-\n      x\n      y\n    c: |+\n      1\n\n    d: x\n      y # z\n    e: x#y',
    }),
  )('in %s', async (_, yaml) => {
    const text = `${HEAD}  value: ${yaml}\n`;
    expect(readByUs(text)).toEqual(await readByKubectl(text));
  });

  it('and what import prints is read back as it was meant', async () => {
    const awkward = fc.constantFrom(
      ...' \t\n\r:#-?,[]{}&*!|>\'"%@`\\<=~aé订😀\0\x1b\x7f\x85\xa0\u2028\u2029\ufeff\uffff',
    );
    const texts = [
      ...WORDS,
      ...['', '<<', '---', '...', '.inf', 'a\n---\nb', 'k'.repeat(2000)],
      ...fc.sample(numberLike, { numRuns: 1000, seed: 2 }),
      ...fc.sample(fc.string({ unit: awkward, maxLength: 5 }), { numRuns: 3000, seed: 3 }),
    ];
    const spec = { parameters: Object.fromEntries(texts.map((text) => [text, text])), annotations: texts };
    const text = formatManifest(manifest('ServiceDefinition', 'a', spec), ['a comment\nof: two lines']);
    expect(await readByKubectl(text)).toEqual(spec);
    expect(readByUs(text)).toEqual(spec);
  });
});

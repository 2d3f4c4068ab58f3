import fc from 'fast-check';
import { expect, it } from 'vitest';
import { writeYaml, writeYamlCarefully } from '../../src/manifests/yaml-writer.js';

const piece = fc.constantFrom(
  ...' \t\n:#-?,[]{}&*!|>\'"%@`\\<=~_.$/aeE019é😀\0\x85\xa0\u2028',
  ...['---', '...', 'null', 'false', 'off', 'java.util', '12345', '2001-01-01', '<<'],
);
const text = fc.oneof(
  { weight: 50, arbitrary: fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join('')) },
  fc.constantFrom(999, 1000, 1023, 1024, 1025).map((length) => 'k'.repeat(length)),
);
const scalar = fc.oneof(text, text, fc.constantFrom(0, -0, 7, -1, 1.5, 1e21, 2 ** 53, true, false, null, undefined));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.dictionary(text, tie('value'), { maxKeys: 3 }),
    fc.array(tie('value'), { maxLength: 3 }),
  ),
}));

it('writes the very text that the YAML library does', () => {
  for (const spec of fc.sample(value, { seed: 1, numRuns: 1500 })) {
    const manifest = { kind: 'Any', spec };
    expect(writeYaml(manifest)).toBe(writeYamlCarefully(manifest));
  }
});

import { expect, it } from 'vitest';
import { decide, matches } from '../../src/support/decision-table.js';

/** Tests each case, as a change to the usual facts; that the cases reach every row; and that no two rows overlap. */
export function itIsADecisionTable(
  table,
  usual: object,
  cases: readonly (readonly [string, object, unknown])[],
  values: Record<string, unknown[]>,
) {
  it.each(cases)('%s', (_, facts, decision) => expect(decide(table, { ...usual, ...facts })).toEqual(decision));

  it('has a case for every row', () => {
    expect(table.filter((row) => !cases.some(([, facts]) => matches(row, { ...usual, ...facts })))).toEqual([]);
  });

  it('matches exactly one row, whatever the facts', () => {
    const combinations = Object.entries(values).reduce(
      (all, [name, own]) => all.flatMap((facts) => own.map((value) => ({ ...facts, [name]: value }))),
      [{}],
    );
    expect(combinations.filter((facts) => table.filter((row) => matches(row, facts)).length !== 1)).toEqual([]);
  });
}

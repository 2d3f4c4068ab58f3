/** One row of a decision table. It matches when each fact that it names has one of the listed values. */
export interface TableRow<Facts, Decision> {
  readonly when: { readonly [Name in keyof Facts]?: readonly Facts[Name][] };
  readonly then: Decision;
}

export function matches<Facts>({ when }: TableRow<Facts, unknown>, facts: Facts): boolean {
  for (const name in when) if (!when[name]?.includes(facts[name])) return false;
  return true;
}

/** A table is written so that exactly one row matches any facts, and a test holds that: the order means nothing. */
export function decide<Facts, Decision>(table: readonly TableRow<Facts, Decision>[], facts: Facts): Decision {
  const row = table.find((candidate) => matches(candidate, facts));
  if (!row) throw new Error(`no rule decides ${JSON.stringify(facts)}`);
  return row.then;
}

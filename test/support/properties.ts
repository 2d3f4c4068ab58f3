import fc from 'fast-check';

/** Checks a property on the same cases in every run. */
export function holds<Case>(property: fc.IProperty<Case>, numRuns = 500) {
  fc.assert(property, { seed: 20_880, numRuns });
}

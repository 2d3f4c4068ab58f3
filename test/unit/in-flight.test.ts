import { expect, it } from 'vitest';
import { InFlight } from '../../src/support/in-flight.js';

it('lists the calls in flight, also while they end, and tells equal ones apart', () => {
  const calls = new InFlight<string>();
  const [endFirst, , endLast] = ['a', 'a', 'b'].map((call) => calls.add(call));
  endFirst();
  expect([...calls]).toEqual(['a', 'b']);

  const seen: string[] = [];
  for (const call of calls) {
    seen.push(call);
    endLast();
  }
  expect(seen).toEqual(['a']);
});

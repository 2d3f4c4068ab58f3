import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Batch } from '../../src/support/batch.js';

let done: string[];
let batch: Batch<string>;

beforeEach(() => {
  vi.useFakeTimers();
  done = [];
  batch = new Batch((key) => done.push(key));
});
afterEach(() => vi.useRealTimers());

it('a batch works once on keys that can wait, when the wait of the first is over', () => {
  batch.addWithin('a', 200);
  vi.advanceTimersByTime(199);
  for (const key of ['b', 'a']) batch.addWithin(key, 200);
  expect(done).toEqual([]);
  vi.advanceTimersByTime(1);
  expect(done).toEqual(['a', 'b']);
});

it('a key that cannot wait takes the waiting ones along, and leaves no timer', () => {
  batch.addWithin('a', 200);
  batch.add('edit');
  vi.advanceTimersByTime(0);
  expect([done, vi.getTimerCount()]).toEqual([['a', 'edit'], 0]);
  batch.addWithin('b', 200);
  vi.advanceTimersByTime(200);
  expect(done).toEqual(['a', 'edit', 'b']);
});

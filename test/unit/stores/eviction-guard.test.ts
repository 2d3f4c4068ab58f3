import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { EvictionGuard } from '../../../src/stores/redis/eviction-guard.js';
import type { Memory } from '../../../src/stores/redis/memory.js';

const FULL: Memory = { freeBytes: 0, policy: 'allkeys-lru', evictsRecords: true };

beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => void vi.useRealTimers());

/** The seconds at which a record is restored, in an hour in which it is lost `lastsSeconds` after each write. */
async function restoreTimes(memory: Memory | undefined, lastsSeconds: number) {
  const guard = new EvictionGuard();
  const times: number[] = [];
  guard.saw('key', 'value');
  for (let second = 0; second < 3600; second++, vi.advanceTimersByTime(1000)) {
    if (second < (times.at(-1) ?? -Infinity) + lastsSeconds) continue;
    guard.saw('key', undefined);
    if (await guard.permit('key', async () => memory).catch(Boolean)) continue;
    guard.saw('key', 'value');
    times.push(second);
  }
  return times;
}

it('tries a Redis that is too small after a minute, then half as often each time, down to every ten minutes', async () => {
  const times = await restoreTimes(FULL, 1);
  expect(times.slice(1).map((time, index) => time - times[index] - 1)).toEqual([60, 120, 240, 480, 600, 600, 600, 600]);
});

it.each([
  { when: 'a record ages out of a full cache', memory: FULL, lasts: 60 },
  { when: 'there is room', memory: { ...FULL, freeBytes: 1000 }, lasts: 1 },
  { when: 'Redis does not evict', memory: { ...FULL, evictsRecords: false }, lasts: 1 },
  { when: 'Redis does not say', memory: undefined, lasts: 1 },
])('restores at once when $when', async ({ memory, lasts }) => {
  expect(await restoreTimes(memory, lasts)).toHaveLength(3600 / lasts);
});

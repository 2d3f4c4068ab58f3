import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { WorkQueue } from '../../src/support/work-queue.js';

describe('the work queue', () => {
  let started: string[];
  let queue: WorkQueue;

  beforeEach(() => {
    vi.useFakeTimers();
    started = [];
    const work = (key: string) => new Promise<void>((resolve) => started.push(key) && setTimeout(resolve, 10));
    queue = new WorkQueue({ concurrency: 1, work });
    queue.start();
  });
  afterEach(() => vi.useRealTimers());

  it('works once on a key that was added many times', async () => {
    for (const key of 'abab') queue.add(key, 'background');
    await vi.runAllTimersAsync();
    expect(started).toEqual(['a', 'b']);
  });

  it('works again, and only afterwards, on a key that was added meanwhile', async () => {
    queue.add('a', 'urgent');
    await vi.advanceTimersByTimeAsync(1);
    queue.add('a', 'urgent');
    await vi.advanceTimersByTimeAsync(1);
    expect(started).toEqual(['a']);
    await vi.runAllTimersAsync();
    expect(started).toEqual(['a', 'a']);
  });

  it("lets a user's change overtake a resync without waiting for a free slot", async () => {
    for (const key of 'abcd') queue.add(key, 'background');
    await vi.advanceTimersByTimeAsync(1);
    queue.add('d', 'urgent');
    await vi.advanceTimersByTimeAsync(1);
    expect(started).toEqual(['a', 'd']);
    await vi.runAllTimersAsync();
    expect(started).toEqual(['a', 'd', 'b', 'c']);
  });

  it('holds a resync back, but does not stop it, while urgent work is in hand', async () => {
    const wide = new WorkQueue({ concurrency: 16, work: (key) => new Promise(() => started.push(key)) });
    wide.add('urgent', 'urgent');
    for (const key of 'abcdef') wide.add(key, 'background');
    wide.start();
    await vi.advanceTimersByTimeAsync(1);
    expect(started).toEqual(['urgent', 'a', 'b']);
  });

  it('gives idle work a few slots, and the full width once it is asked for in earnest', async () => {
    const wide = new WorkQueue({ concurrency: 16, work: (key) => new Promise(() => started.push(key)) });
    for (const key of 'abcdef') wide.add(key, 'idle');
    wide.start();
    await vi.advanceTimersByTimeAsync(1);
    expect(started).toEqual(['a', 'b']);
    for (const key of 'def') wide.add(key, 'background');
    wide.add('f', 'idle');
    await vi.advanceTimersByTimeAsync(1);
    expect(started).toEqual(['a', 'b', 'd', 'e', 'f']);
  });

  it('does idle work last, and once', async () => {
    for (const key of 'abab') queue.add(key, 'idle');
    for (const key of 'cb') queue.add(key, 'background');
    await vi.runAllTimersAsync();
    expect(started).toEqual(['c', 'b', 'a']);
  });

  it('keeps the earliest of several delays', async () => {
    for (const delay of [500, 100, 300]) queue.addAfter('a', delay);
    await vi.advanceTimersByTimeAsync(101);
    expect(started).toEqual(['a']);
    await vi.runAllTimersAsync();
    expect(started).toEqual(['a']);
  });

  it('finishes the work in hand when stopped, and starts no more', async () => {
    for (const key of 'ab') queue.add(key, 'background');
    await vi.advanceTimersByTimeAsync(1);
    await Promise.all([queue.stop(), vi.runAllTimersAsync()]);
    expect([started, queue.active]).toEqual([['a'], 0]);
  });
});

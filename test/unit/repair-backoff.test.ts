import { describe, expect, it } from 'vitest';
import { RepairBackoff } from '../../src/sync/repair-backoff.js';

/** The waits before each repair, against a rival that strikes this long after the last one. */
function waitsAgainst(rivalPeriodMs: number, rounds: number, contest = new RepairBackoff()) {
  let now = 100_000;
  const waits = Array.from({ length: rounds }, () => {
    const wait = contest.waitToRepair((now += rivalPeriodMs));
    expect(contest.waitToRepair((now += wait))).toBe(0);
    contest.repaired(now);
    contest.waitForCalm(now);
    return wait;
  });
  return { waits, now };
}

describe('a contest for a key', () => {
  it('slows repairs down, up to five minutes apart', () => {
    const seconds = waitsAgainst(0, 16).waits.map((ms) => ms / 1000);
    expect(seconds).toEqual([0, 0, 0, 0, 0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300]);
  });

  it('does not arise from occasional damage', () => {
    expect(new Set(waitsAgainst(15_000, 50).waits)).toEqual(new Set([0]));
  });

  it('ends when the record has stayed right for a while', () => {
    const contest = new RepairBackoff();
    const { now } = waitsAgainst(0, 8, contest);
    expect([contest.waitForCalm(now + 5000), contest.isOn]).toEqual([10_000, true]);
    expect([contest.waitForCalm(now + 15_000), contest.isOn]).toEqual([0, false]);
  });
});

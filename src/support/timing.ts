import { setTimeout as delay } from 'node:timers/promises';

/** Resolves after the time has passed, or at once when the signal aborts. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  await delay(ms, undefined, { signal }).catch(() => undefined);
}

/** The wait before retry number `attempt` (from 0): doubling up to a cap, with jitter so that clients spread out. */
export function backoff(attempt: number, firstMs: number, capMs: number): number {
  return Math.min(capMs, firstMs * 2 ** attempt) * (0.5 + Math.random() / 2);
}

/** Resolves once the check passes, or the signal aborts. */
export async function until(check: () => boolean, everyMs: number, signal: AbortSignal): Promise<void> {
  while (!signal.aborted && !check()) await pause(everyMs, signal);
}

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1e3, m: 6e4, h: 3.6e6, d: 8.64e7 };

/** Reads `500ms`, `3s`, `1h30m` or `7d` as milliseconds; `undefined` for anything else. */
export function parseDuration(text: string): number | undefined {
  if (!/^(\d+(ms|s|m|h|d))+$/.test(text)) return undefined;
  const terms = [...text.matchAll(/(\d+)(ms|s|m|h|d)/g)];
  return terms.reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNIT_MS[unit] ?? 0), 0);
}

/** Waits for the work, but no longer than this. */
export async function within(ms: number, work: Promise<unknown>): Promise<void> {
  const timer = new AbortController();
  await Promise.race([work, pause(ms, timer.signal)]).finally(() => timer.abort());
}

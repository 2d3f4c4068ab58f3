import { setTimeout as delay } from 'node:timers/promises';

export async function timed(work: () => Promise<unknown>) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Polls closely, unlike the tests' `waitFor`, since the wait is what is measured. */
export async function until(check: () => unknown, everyMs = 1) {
  const deadline = performance.now() + 600_000;
  while (!(await check())) {
    if (performance.now() > deadline) throw new Error(`gave up waiting for ${check}`);
    await delay(everyMs);
  }
}

/** Takes samples one after another. */
export async function sample<Value>(count: number, take: (index: number) => Promise<Value>) {
  const values: Value[] = [];
  for (let index = 0; index < count; index++) values.push(await take(index));
  return values;
}

export const percentile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];

export const duration = (ms: number) =>
  ms < 1000 ? `${ms.toFixed(ms < 100 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(ms < 10_000 ? 2 : 1)} s`;

export const ratio = (ours: number, theirs: number) => `${(ours / theirs).toFixed(2)}x`;

/** Prints one row of the result, as Markdown. Not every measure has a target. */
export function report(measure: string, result: string, target = '', isMet = false) {
  console.log(`| ${measure} | ${result} | ${target} | ${target && (isMet ? 'met' : '**missed**')} |`);
}

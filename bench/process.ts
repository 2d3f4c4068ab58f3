import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { percentile, sample } from './measure.js';

/** Runs a program to its end, which must be the expected one. Linux keeps the peak of its memory, which is read as it runs. */
export async function measureProcess(program: string, args: string[], expectedStatus = 0) {
  const started = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  let [peakMib, errors] = [0, ''];
  child.stdout.resume();
  child.stderr.on('data', (chunk) => (errors += chunk));
  const timer = setInterval(() => {
    try {
      const kib = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1] ?? 0;
      peakMib = Math.max(peakMib, Number(kib) / 1024);
    } catch {
      // It has just ended.
    }
  }, 10);
  const [status] = await once(child, 'close');
  clearInterval(timer);
  if (status !== expectedStatus)
    throw new Error(`${program} ${args.join(' ')} ended with ${status}:\n${errors.slice(-2000)}`);
  return { ms: performance.now() - started, peakMib };
}

/** The median time of several runs, and the highest peak. */
export async function median(runs: number, take: () => ReturnType<typeof measureProcess>) {
  const all = await sample(runs, take);
  const ms = percentile(
    all.map((run) => run.ms),
    0.5,
  );
  return { ms, peakMib: Math.max(...all.map((run) => run.peakMib)) };
}

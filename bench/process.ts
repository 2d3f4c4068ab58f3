import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { builtCommand } from '../test/support/operator-process.js';
import { percentile, sample } from './measure.js';

/** Runs a program to its end, which must be the expected one. Linux keeps the peak of its memory, which is read as it runs. */
export async function measureProcess(program: string, args: string[], { expectedStatus = 0, env = {} } = {}) {
  const started = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], env: { ...process.env, ...env } });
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

export const measureCommand = (...args: string[]) => measureProcess(process.execPath, [builtCommand, ...args]);

/** For each process, its median time and its highest peak. They take turns, so that a busy moment weighs on all. */
export async function inTurns(runs: number, takes: (() => ReturnType<typeof measureProcess>)[]) {
  const rounds = await sample(runs, () => sample(takes.length, (index) => takes[index]()));
  return takes.map((_, index) => ({
    ms: percentile(
      rounds.map((round) => round[index].ms),
      0.5,
    ),
    peakMib: Math.max(...rounds.map((round) => round[index].peakMib)),
  }));
}

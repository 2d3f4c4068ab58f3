import { setTimeout as delay } from 'node:timers/promises';
import type { OperatorProcess } from '../test/support/operator-process.js';
import { editAndSee } from './latency.js';
import { duration, report, timed } from './measure.js';
import { apiWrites, idle, type Rig, recordsFor } from './rig.js';
import type { BenchStore } from './stores.js';

const LEASE_MS = 15_000;

/** Restarts the operator, leaves the new one alone, and gives it. */
export async function restartAndRest(rig: Rig, store: BenchStore, old: OperatorProcess, restMs: number) {
  rig.peakRssMib();
  await old.stop('SIGTERM');
  const writesBefore = await store.writeCount();
  const operator = await rig.launch();
  await operator.logged('controllers started');
  await idle(operator);
  if (restMs === 0) return operator;

  const cpuSeconds = () => operator.metric('process_cpu_seconds_total');
  const cpuBefore = await cpuSeconds();
  await delay(restMs);
  const percent = (((await cpuSeconds()) - cpuBefore) * 100_000) / restMs;
  const writes = [(await store.writeCount()) - writesBefore, await apiWrites(operator)];
  const result = `${writes[0]} store writes, ${writes[1]} resource writes, ${percent.toFixed(2)}% of a core`;
  report(
    `Restart, then ${duration(restMs)} at rest, ${store.name}`,
    result,
    'none; under 1%',
    !writes.some(Boolean) && percent < 1,
  );
  return operator;
}

/** From the signal until the standby has written an edit made once the leader was gone. Gives the last leader. */
export async function handOver(rig: Rig, store: BenchStore, first: OperatorProcess) {
  const { key } = recordsFor(store, rig.size).at(-1)!;
  let leader = first;
  for (const [signal, limitMs] of [
    ['SIGTERM', 3000],
    ['SIGKILL', LEASE_MS + 3000],
  ] as const) {
    const standby = await rig.launch();
    await standby.logged('standing by');
    await idle(leader);
    rig.peakRssMib();
    const took = await timed(() => leader.stop(signal).then(() => editAndSee(rig, store, rig.size - 1, key)));
    report(
      `${signal} of the leader to the standby writing`,
      duration(took),
      `under ${limitMs / 1000} s`,
      took < limitMs,
    );
    leader = standby;
  }
  await idle(leader);
  return leader;
}

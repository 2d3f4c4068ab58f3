import { setTimeout as delay } from 'node:timers/promises';
import type { OperatorProcess } from '../test/support/operator-process.js';
import { patchAllBare } from './bare-client.js';
import { duration, ratio, report, timed, until } from './measure.js';
import { apiWrites, type Rig, recordsFor, startRig } from './rig.js';
import type { BenchStore } from './stores.js';
import { definitionPath } from './workload.js';

/** Starts the operator on resources that exist already, and gives it. */
export async function firstSync(rig: Rig, store: BenchStore, { compare }: { compare: boolean }) {
  const { size, client } = rig;
  await warmUp(store);
  await rig.use(store);
  // An election would add a second in which the new leader checks its cache.
  const operator = await rig.launch({ elected: false });
  await until(() => operator.output().includes('listing resources'), 5);
  const ours = await timed(() => allReady(operator, size));
  if (!compare) return operator;

  // One more is the center's status.
  const writes = ((await apiWrites(operator)) - 1) / size;
  const cpuMs = (1000 * (await operator.metric('process_cpu_seconds_total'))) / size;
  const twin = await startRig(size);
  const model = await client.request('GET', definitionPath(0));
  const bare = await timed(() => patchAllBare(twin.client, model));
  await twin.stop();

  const result = `${duration(ours)} against ${duration(bare)}: ${ratio(ours, bare)}; ${duration(cpuMs)} of CPU each`;
  report(`Existing resources to all Ready, ${store.name}`, result, 'at most 1.2x', ours <= 1.2 * bare);
  report('API writes for a new resource', writes.toFixed(3), 'at most 2', writes <= 2);
  return operator;
}

/** A scrape costs the operator time, so this looks seldom at first and closely at the end. */
async function allReady(operator: OperatorProcess, size: number) {
  for (;;) {
    const ready = await operator.metric('dubbo_metadata_resources', { state: 'Ready' });
    const left = size - ready;
    if (left === 0) return;
    await delay(Math.max(50, Math.min(2000, left)));
  }
}

/** A JVM that has just started would take a core for its compiler, which no center in service does. */
async function warmUp(store: BenchStore) {
  const records = recordsFor(store, 10_000);
  for (const round of [1, 2])
    await store.bulk?.writeBare(records.map(({ key, value }) => ({ key: `/warm-up-${round}${key}`, value })));
}

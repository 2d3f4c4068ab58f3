import { setTimeout as delay } from 'node:timers/promises';
import type { OperatorProcess } from '../test/support/operator-process.js';
import { patchAllBare } from './bare-client.js';
import { duration, percentile, ratio, report, sample, timed, until } from './measure.js';
import { type Rig, recordsFor, startRig } from './rig.js';
import type { BenchStore } from './stores.js';
import { definitionPath } from './workload.js';

/** Starts the operator on resources that exist already. */
export async function firstSync(rig: Rig, store: BenchStore, settings: object = {}) {
  await rig.use(store, settings);
  // An election would add a second in which the new leader checks its cache.
  const operator = await rig.launch({ elected: false });
  await until(() => operator.output().includes('listing resources'), 5);
  return { operator, ms: await timed(() => allReady(operator, rig.size)) };
}

/** The operator and the bare client take turns, each on a fresh control plane. */
export async function firstSyncAgainstBare(size: number, start: () => Promise<BenchStore>, nodeOptions: string[]) {
  const store = await start();
  await warmUp(store);
  // The machine's speed drifts, and a short run feels that most.
  const rounds = size <= 1000 ? 9 : size <= 3000 ? 3 : 1;
  const pairs = await sample(rounds, async (round) => {
    const rig = await startRig(size, nodeOptions);
    const { operator, ms: ours } = await firstSync(rig, store, { group: `round-${round}` });
    const cpuMs = (1000 * (await operator.metric('process_cpu_seconds_total'))) / size;
    const writes = (await patchesServed(rig)) / size;
    const model = await rig.client.request('GET', definitionPath(0));
    await rig.stop();

    const twin = await startRig(size);
    const bare = await timed(() => patchAllBare(twin.client, model));
    await twin.stop();
    return { ours, bare, cpuMs, writes };
  });
  await store.stop();

  const ratios = pairs.map(({ ours, bare }) => ours / bare);
  const { ours, bare, cpuMs } = pairs[ratios.indexOf(percentile(ratios, 0.5))];
  const range = rounds > 1 ? ` (${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)})` : '';
  const result = `${duration(ours)} against ${duration(bare)}: ${ratio(ours, bare)}${range}; ${duration(cpuMs)} of CPU each`;
  report(`Existing resources to all Ready, ${store.name}`, result, 'at most 1.2x', ours <= 1.2 * bare);
  const writes = Math.max(...pairs.map((pair) => pair.writes));
  report('API writes for a new resource', writes.toFixed(3), 'at most 2', writes <= 2);
}

/** By the API server's own count, which tells the definitions from their center. */
async function patchesServed({ client }: Rig) {
  let patches = 0;
  for await (const line of await client.watch('/metrics', {}))
    if (/^apiserver_request_total\{.*resource="servicedefinitions".*verb="PATCH"/.test(line))
      patches += Number(line.split(' ').at(-1));
  return patches;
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
export async function warmUp(store: BenchStore) {
  const records = recordsFor(store, 10_000);
  for (const round of [1, 2])
    await store.bulk?.writeBare(records.map(({ key, value }) => ({ key: `/warm-up-${round}${key}`, value })));
}

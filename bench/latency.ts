import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { parseAddress } from '../src/dubbo/address.js';
import { createStore } from '../src/stores/schemes.js';
import type { OperatorProcess } from '../test/support/operator-process.js';
import { bareEditor, editDefinition } from './bare-client.js';
import { duration, percentile, ratio, report, sample, timed, until } from './measure.js';
import { idle, type Rig, recordsFor } from './rig.js';
import type { BenchStore } from './stores.js';
import { createDefinitions } from './workload.js';

const SAMPLES = 300;
/** Between samples, so that each finds the last one's status or event written. */
const GAP_MS = 20;

const spread = (values: number[]) =>
  `${duration(percentile(values, 0.99))} (median ${duration(percentile(values, 0.5))})`;

/** Edits a definition, and resolves when a second client reads the edit from the store. */
export async function editAndSee({ client }: Rig, store: BenchStore, index: number, key: string) {
  const mark = randomUUID();
  await Promise.all([editDefinition(client, index, mark), until(async () => (await store.get(key))?.includes(mark))]);
}

export async function editLatency(rig: Rig, store: BenchStore, operator: OperatorProcess) {
  const records = recordsFor(store, SAMPLES);
  const namespace = `bare-${randomUUID()}`;
  await rig.client.request('POST', '/api/v1/namespaces', { body: { metadata: { name: namespace } } });
  await createDefinitions(rig.client, 1, namespace);
  const done = new AbortController();
  const editBare = await bareEditor(rig.client, namespace, done.signal);
  const afterGap = (work: () => Promise<unknown>) => delay(GAP_MS).then(() => timed(work));
  const edit = (index: number) => afterGap(() => editAndSee(rig, store, index, records[index].key));

  const pairs = await sample(SAMPLES, async (index) => [
    await edit(index),
    await afterGap(() => editBare(randomUUID())),
  ]);
  done.abort();
  const [ours, bare] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const [oursP99, bareP99] = [ours, bare].map((values) => percentile(values, 0.99));
  const result = `${spread(ours)} against ${spread(bare)}: ${ratio(oursP99, bareP99)}`;
  report(`Edit to record changed, p99, ${store.name}`, result, 'at most 3x', oursP99 <= 3 * bareP99);

  // With so short a cycle, one full resync follows on another.
  await (await rig.use(store, { cyclePeriod: '100ms' })).taken();
  const busy = await sample(SAMPLES, edit);
  report(`The same during a full resync, ${store.name}`, spread(busy), 'under 250 ms', percentile(busy, 0.99) < 250);
  await (await rig.use(store)).taken();
  await idle(operator);
}

export async function repairLatency(store: BenchStore) {
  // The others' records have been edited.
  const records = recordsFor(store, 2 * SAMPLES).slice(SAMPLES);
  const listener = store.bulk ? undefined : createStore(parseAddress(store.address));

  const times = await sample(SAMPLES, async (index) => {
    const { key } = records[index];
    const value = await store.get(key);
    const notified = listener && new Promise<void>((resolve) => listener.watch(key, resolve));
    await listener?.read(key);
    await delay(GAP_MS);
    const sentAt = performance.now();
    const damaged = index % 2 ? store.delete(key) : store.put(key, '{"canonicalName":"damaged"}');
    await (notified ?? damaged);
    const since = notified ? performance.now() : sentAt;
    await until(async () => (await store.get(key)) === value);
    const took = performance.now() - since;
    await damaged;
    return took;
  });
  await listener?.close();
  const from = listener ? 'Notification' : 'Damage';
  report(`${from} to repair, p99, ${store.name}`, spread(times), 'under 100 ms', percentile(times, 0.99) < 100);
}

import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { API_VERSION } from '../src/api/group.js';
import { parseAddress } from '../src/dubbo/address.js';
import { applyDeclarations } from '../src/manifests/claims.js';
import { declare } from '../src/manifests/declaration.js';
import { pathOfKind } from '../src/operator/resource.js';
import { createStore } from '../src/stores/schemes.js';
import type { OperatorProcess } from '../test/support/operator-process.js';
import { startDubbo } from '../test/testbed/dubbo.js';
import { scratchFolder } from '../test/testbed/process.js';
import { duration, report, timed, until } from './measure.js';
import { measureCommand } from './process.js';
import type { Rig } from './rig.js';
import type { BenchStore } from './stores.js';
import { definitionSpec, writeDefinitions } from './workload.js';

const WRITERS = 200;

/** Each side starts from parsed records, an open connection and a fresh server. */
export async function storeLikeApply(size: number, start: () => Promise<BenchStore>) {
  const declarations = Array.from({ length: size }, (_, index) => ({
    name: `service-${index}`,
    declaration: declare('ServiceDefinition', definitionSpec(index)),
  }));
  const file = join(scratchFolder('bench'), 'records');
  writeFileSync(file, declarations.map(({ declaration }) => declaration.record.value).join('\n'));

  const first = await start();
  const dubbo = await startDubbo(first.name === 'Redis' ? '3.2.19' : '3.3.7', { fullSpeed: true });
  const java = (await dubbo.storeDefinitions(first.address, file)).milliseconds;
  await dubbo.stop();
  await first.stop();

  const second = await start();
  const store = createStore(parseAddress(second.address));
  await store.connect();
  const ours = await timed(async () => {
    const failed = (await applyDeclarations(store, declarations)).find(({ state }) => state !== 'Synced');
    if (failed) throw new Error(`${failed.key}: ${failed.message}`);
  });
  await store.close();
  await second.stop();

  const needed = first.name === 'ZooKeeper' ? 5 : 1;
  const result = `${duration(ours)} against ${duration(java)} for Dubbo ${dubbo.version}: ${(java / ours).toFixed(2)}x as fast`;
  report(`Storing parsed records, ${first.name}`, result, needed > 1 ? '5x as fast' : 'faster', java / ours > needed);

  const [third, manifests] = [await start(), writeDefinitions(size)];
  const whole = await measureCommand('apply', '-f', manifests, '--address', third.address);
  report(`The whole apply of those records, from files, ${third.name}`, duration(whole.ms));
  await third.stop();
  rmSync(manifests, { recursive: true });
}

/** Resources are created one after another while the operator runs, as `kubectl apply` does it. */
export async function crowdedMapping({ client }: Rig, store: BenchStore, operator: OperatorProcess) {
  const names = Array.from({ length: WRITERS }, (_, index) => `writer-${index}`);
  const interfaceName = 'com.example.Crowded';
  const key = createStore(parseAddress(store.address)).keyOf({ kind: 'mapping', interfaceName });
  const attempts = async () =>
    (await operator.metric('dubbo_metadata_store_writes_total')) +
    (await operator.metric('dubbo_metadata_cas_conflicts_total'));
  const ready = () => operator.metric('dubbo_metadata_resources', { kind: 'ServiceNameMapping', state: 'Ready' });
  const path = pathOfKind('ServiceNameMapping', 'default');

  const before = await attempts();
  for (const name of names) {
    const body = {
      apiVersion: API_VERSION,
      kind: 'ServiceNameMapping',
      metadata: { name },
      spec: { interfaceName, applicationNames: [name] },
    };
    await client.request('POST', path, { body });
  }
  await until(async () => (await ready()) === WRITERS, 200);
  const ours = (await attempts()) - before;
  const stored = (await store.get(key))!.split(',');
  const lost = names.filter((name) => !stored.includes(name)).length;

  const dubbo = await startDubbo('3.3.7', { fullSpeed: true });
  const theirs = await dubbo.addNames(store.address, `${interfaceName}ByDubbo`, names).finally(dubbo.stop);
  const result = `${lost} lost; ${ours} writes against Dubbo's ${WRITERS}, which took ${theirs.attempts} attempts`;
  report(
    `${WRITERS} resources add to one mapping, ${store.name}`,
    result,
    'none lost; a tenth',
    lost === 0 && ours <= WRITERS / 10,
  );
  await client.request('DELETE', path);
  await until(
    async () => (await operator.metric('dubbo_metadata_resources', { kind: 'ServiceNameMapping' })) === 0,
    200,
  );
}

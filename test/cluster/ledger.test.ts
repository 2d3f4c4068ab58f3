import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ANNOTATIONS } from '../../src/api/group.js';
import { parseAddress } from '../../src/dubbo/address.js';
import { MERGE_PATCH } from '../../src/kube/client.js';
import { fingerprintOf } from '../../src/operator/centers/connection.js';
import { gatedOperator, isStatus } from '../support/gated-operator.js';
import { describeOnCluster, ownRedis, ownScenario } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';

const servicesOf = (names: string[]) => names.map((name) => ({ name, protocol: 'tri' }));

describeOnCluster('the ledger', () => {
  it('survives kubectl replace and an exported annotation while no operator runs, and is believed on no copy', async () => {
    const { scenario, store, operator, start } = await gatedOperator();
    const [replaced, exported] = [await scenario.definition('replaced.Api'), await scenario.definition('exported.Api')];
    await replaced.ready();
    const { annotations } = (await exported.ready()).metadata;
    await exported.edit({ version: '2' });
    await exported.ready();
    await operator.stop();

    // Someone else has since taken the key that the exported annotation lists.
    const theirs = 'exported.Api:::provider:shop';
    await store.put(theirs, (await store.get('exported.Api:2::provider:shop'))!);
    for (const [resource, own] of [
      [replaced, {}],
      [exported, { annotations }],
    ] as const) {
      const { apiVersion, kind, spec } = await resource.get();
      const metadata = { name: resource.name, namespace: scenario.namespace, ...own };
      await scenario.kubectl.run(
        ['replace', '-f', '-'],
        JSON.stringify({ apiVersion, kind, metadata, spec: { ...spec, version: '3' } }),
      );
    }
    const copy = await scenario.definition('copy.Api', {}, { annotations });
    await start();
    const keys = await Promise.all([replaced, exported, copy].map(keyOf));
    expect(new Set(await store.keys())).toEqual(new Set([...keys, theirs]));
    await Promise.all([replaced, exported, copy].map((resource) => resource.deleted()));
    expect(await store.keys()).toEqual([theirs]);
  });

  it('leaks no revision when the resource that gives it up has a setback while its patch is on the way', async () => {
    const [{ scenario, store, gate }, other] = await Promise.all([gatedOperator(), ownRedis()]);
    const center = await scenario.center(other.address);
    const giver = await scenario.app('moving', { revision: 'r1' });
    const heir = await scenario.app('moving', { revision: 'r2', revisionHistoryLimit: 0 });
    await Promise.all([giver.ready(), heir.ready(), center.ready()]);
    const holdStatusOf = ({ path }) => gate.rule(({ url }) => (url === `${path}/status` ? 'hold' : undefined));

    holdStatusOf(heir);
    await giver.edit({ centers: [center.name] });
    await expect.poll(gate.heldCount).toBe(1);
    gate.open();
    holdStatusOf(giver);
    await expect.poll(gate.heldCount).toBe(1);

    // With its new center unusable, the giver would want the revision again, though its patch drops it.
    await center.edit({ credentialsSecretRef: { name: 'missing' } });
    await center.shows('Ready', 'SecretNotFound');
    await heir.reconcile();
    gate.open();
    await center.edit({ credentialsSecretRef: null });
    await expect.poll(() => store.keys()).toEqual(['moving:r2']);
  });

  it('fits a thousand services in three centers beside a full annotation, for two patches', async () => {
    const { scenario, store, gate } = await gatedOperator();
    const stores = [store, await ownRedis(), await ownRedis()];
    for (const { address } of stores.slice(1))
      await (await scenario.center(address, { default: true })).shows('Populated', 'Verified');
    const annotations = { 'example.com/last-applied': 'x'.repeat(245_000) };
    const names = Array.from({ length: 1000 }, (_, index) => `com.example.shop.order.api.OrderService${index}`);

    const before = gate.writes().length;
    const app = await scenario.app('large', { services: servicesOf(names), registerMappings: true }, { annotations });
    await app.ready();
    expect(gate.writes().length - before).toBe(2);
    for (const each of stores) expect(await each.keys()).toHaveLength(1001);
    await app.deleted();
    for (const each of stores) expect(await each.keys()).toEqual([]);
  });

  it('goes to the status before the first write when no annotation has room for it', async () => {
    const { scenario, store, gate, operator, start } = await gatedOperator();
    const names = Array.from({ length: 200 }, () => `a.X${randomBytes(100).toString('hex')}`);
    gate.rule((request) => (isStatus(request) ? 'hold' : undefined));
    const app = await scenario.app('random', { services: servicesOf(names), registerMappings: true });
    await expect.poll(gate.heldCount).toBe(1);
    expect([await store.keys(), (await app.get()).metadata.annotations]).toEqual([[], undefined]);

    gate.open();
    await app.ready();
    await operator.stop();
    await app.delete();
    await start();
    await app.gone();
    expect(await store.keys()).toEqual([]);
  });

  it('takes over what version 0.1.0 stored, rewrites no record, and cleans up after it', async () => {
    const [scenario, store] = await Promise.all([ownScenario(), ownRedis()]);
    const center = await scenario.center(store.address, { default: true });
    const text = readFileSync(new URL('../fixtures/released/0.1.0.json', import.meta.url), 'utf8');
    const captured = JSON.parse(text);
    const [then, now] = [captured.address, store.address].map((address) => fingerprintOf(parseAddress(address)));
    expect(captured.resources[0].status.centers[0].storedIn).toBe(then);

    for (const [key, value] of Object.entries<string>(captured.records)) await store.put(key, value);
    const here = JSON.parse(text.replaceAll(then, now).replaceAll(captured.center, center.name));
    const resources = await Promise.all(
      here.resources.map(async ({ kind, metadata: { name, uid, annotations, finalizers }, spec, status }) => {
        const resource = await scenario.create(kind, spec, { name, finalizers });
        const ledger = annotations[ANNOTATIONS.ledger].replace(uid, (await resource.get()).metadata.uid);
        await resource.annotate({ [ANNOTATIONS.ledger]: ledger });
        // Generations start again at 1.
        const body = JSON.parse(
          JSON.stringify({ status }).replace(/"observedGeneration":\d+/g, '"observedGeneration":1'),
        );
        await scenario.client.request('PATCH', `${resource.path}/status`, { body, contentType: MERGE_PATCH });
        return resource;
      }),
    );

    const writes = await store.writeCount();
    await scenario.startOperator();
    for (const resource of resources) expect((await resource.reconcile()).status.ledger.pages).toHaveLength(1);
    await center.shows('Populated', 'Verified');
    expect(await store.writeCount()).toBe(writes);
    await Promise.all(resources.map((resource) => resource.deleted()));
    expect([await store.keys(), await store.get('dubbo:mapping#shop.Orders')]).toEqual([
      ['dubbo:mapping#shop.Orders'],
      'provider',
    ]);
  });
});

import { expect, it } from 'vitest';
import { gatedOperator, isMetadata, isStatus } from '../support/gated-operator.js';
import { describeOnCluster } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';

describeOnCluster('races and crashes', () => {
  it('spends two patches on a new resource, and nothing at rest or on a restart', async () => {
    const { scenario, store, gate, operator, start } = await gatedOperator();
    const before = gate.writes().length;
    const resources = [
      await scenario.definition('a.B'),
      await scenario.app('shop', { registerMappings: true }),
      await scenario.mapping('a.B', ['shop']),
    ];
    for (const resource of resources) await resource.ready();
    expect(gate.writes().length - before).toBe(2 * resources.length);

    expect(await operator.stop('SIGTERM')).toBe(0);
    const logged = operator
      .output()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(logged.at(-1)).toMatchObject({ level: 'info', msg: 'stopped' });

    const storeWrites = await store.writeCount();
    const restarted = await start();
    await expect
      .poll(() => restarted.metric('dubbo_metadata_store_request_duration_seconds_count'))
      .toBeGreaterThanOrEqual(4);
    await resources[0].reconcile();
    expect(gate.writes().slice(before + 2 * resources.length)).toEqual([
      { method: 'PATCH', url: `${resources[0].path}/status` },
    ]);
    expect(await store.writeCount()).toBe(storeWrites);
  });

  it('spends the same on each of a backlog of resources, whose store work it gathers', async () => {
    const { scenario, store, gate, operator, start } = await gatedOperator();
    await operator.stop('SIGTERM');
    const count = 200;
    await Promise.all(Array.from({ length: count }, (_, index) => scenario.definition(`a.B${index}`)));

    const restarted = await start();
    await expect.poll(() => restarted.metric('dubbo_metadata_resources', { state: 'Ready' })).toBe(count);
    expect(gate.writes().filter(({ url }) => url.includes('/servicedefinitions/'))).toHaveLength(2 * count);
    expect(await store.keys()).toHaveLength(count);
  });

  it('writes nothing before its intent is recorded, and leaks nothing when killed after a write', async () => {
    const { scenario, store, gate, operator, start } = await gatedOperator();
    const sentinel = await scenario.mapping('sentinel.Api', ['a']);
    const sentinelKey = await keyOf(sentinel);
    gate.rule((request) => (isMetadata(request) ? 'hold' : undefined));
    const definition = await scenario.definition('crash.Api');
    await expect.poll(gate.heldCount).toBe(1);
    await sentinel.reconcile();
    expect(await store.keys()).toEqual([sentinelKey]);

    gate.open();
    gate.rule((request) => (isStatus(request) ? 'hold' : undefined));
    await expect.poll(gate.heldCount).toBe(1);
    expect(await store.keys()).toContain('crash.Api:::provider:shop');
    await operator.stop();
    await definition.edit({ version: '2' });
    await definition.delete();

    gate.open();
    await start();
    await definition.gone();
    expect(await store.keys()).toEqual([sentinelKey]);
  });

  it('leaks nothing when killed between the two halves of a move', async () => {
    const { scenario, store, gate, operator, start } = await gatedOperator();
    const definition = await scenario.definition('move.Api');
    await definition.ready();
    store.proxy.refuse();
    await definition.edit({ version: '2' });
    await definition.shows('Reconciling', 'CenterUnreachable');
    gate.rule((request) => (request.method === 'PATCH' ? 'hold' : undefined));
    store.proxy.heal();
    await expect.poll(() => store.keys()).toContain('move.Api:2::provider:shop');
    await operator.stop();

    await definition.edit({ version: '3' });
    gate.open();
    await start();
    const key = await keyOf(definition);
    expect(await store.keys()).toEqual([key]);
  });

  it('keeps a record through a rename, though the new resource has no finalizer yet', async () => {
    const { scenario, store, gate } = await gatedOperator();
    const old = [await scenario.definition('renamed.Api'), await scenario.mapping('renamed.Api', ['shop'])];
    const sentinel = await scenario.mapping('sentinel.Api', ['a']);
    for (const resource of [...old, sentinel]) await resource.ready();
    const writes = await store.writeCount();

    gate.rule((request) => (isMetadata(request) && request.url.includes('-other/') ? 'hold' : undefined));
    const moved = { namespace: scenario.otherNamespace };
    const renamed = [
      await scenario.definition('renamed.Api', {}, moved),
      await scenario.mapping('renamed.Api', ['shop'], {}, moved),
    ];
    await expect.poll(gate.heldCount).toBe(2);
    for (const resource of old) await resource.delete();
    await sentinel.reconcile();
    for (const resource of old) expect(await resource.exists()).toBe(true);

    gate.open();
    await Promise.all([...old.map((resource) => resource.gone()), ...renamed.map((resource) => resource.ready())]);
    expect(await store.writeCount()).toBe(writes);
  });

  it('reports no generation that it has not written, and repairs without the API server', async () => {
    const { scenario, store, gate } = await gatedOperator();
    const definition = await scenario.definition('stale.Api');
    const key = await keyOf(definition);
    gate.rule((request) => (isStatus(request) ? 'hold' : undefined));
    await definition.edit({ parameters: { edit: 2 } });
    await expect.poll(gate.heldCount).toBe(1);
    gate.freezeWatches();
    await definition.edit({ parameters: { edit: 3 } });

    gate.rule(() => 'hold');
    await store.delete(key);
    await expect.poll(() => store.get(key)).toContain('"edit":"2"');
    expect((await definition.get()).status.observedGeneration).toBe(1);

    gate.open();
    await definition.ready();
    expect(await store.get(key)).toContain('"edit":"3"');
  });

  it('loses no finalizer that was added behind its back', async () => {
    const { scenario, gate, operator } = await gatedOperator();
    gate.rule((request) => (isMetadata(request) ? 'hold' : undefined));
    const definition = await scenario.definition('guarded.Api');
    await expect.poll(gate.heldCount).toBe(1);
    await definition.merge({ metadata: { finalizers: ['example.com/other'] } });
    gate.open();
    expect((await definition.ready()).metadata.finalizers).toContain('example.com/other');
    expect(await operator.metric('rest_client_requests_total', { code: '409' })).toBeGreaterThan(0);
  });

  it('says so when its finalizer is refused, and keeps no other resource waiting', async () => {
    const { scenario, store, gate } = await gatedOperator();
    const owner = await scenario.definition('refused.Api');
    await owner.ready();
    gate.rule((request) => (isMetadata(request) && request.url.endsWith('/refused') ? 403 : undefined));
    const refused = await scenario.definition('refused.Api', {}, { name: 'refused' });
    expect((await refused.shows('Stalled', 'IntentNotRecorded')).message).toContain('refused by the gate');
    await owner.deleted();
    expect(await store.keys()).toEqual([]);
    gate.open();
    await refused.ready();
  });
});

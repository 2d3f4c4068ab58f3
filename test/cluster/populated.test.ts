import { expect, it } from 'vitest';
import { gatedOperator } from '../support/gated-operator.js';
import { describeOnCluster, ownFaultyRedis, ownRedis, ownScenario } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';

describeOnCluster("a center's condition Populated", () => {
  it('lets kubectl wait for the records, also after a change of address, and is quiet at rest', async () => {
    const { scenario, gate, operator, start } = await gatedOperator();
    const [definition, app] = [
      await scenario.definition('a.B'),
      await scenario.app('shop', { registerMappings: true }),
    ];
    const keys = new Set([await keyOf(definition), await keyOf(app), 'dubbo:mapping#shop.Api']);
    const [added, moved] = [await ownFaultyRedis(), await ownRedis()];
    added.proxy.refuse();
    await added.put(await keyOf(definition), 'in: the way');

    const center = await scenario.center(added.address, { default: true });
    const wait = () =>
      scenario.kubectl.run(['wait', '--for=condition=Populated', '--timeout=2m', `dmc/${center.name}`]);
    expect((await center.shows('Populated', 'Unverified')).message).toBe('the center is not Ready');
    added.proxy.heal();
    await center.until('to name what it lacks', ({ status }) =>
      JSON.stringify(status).includes(`${definition.name} is not verified`),
    );
    await added.delete('a.B:::provider:shop');
    await wait();
    expect(new Set(await added.keys())).toEqual(keys);

    await center.edit({ address: moved.address });
    await wait();
    expect(new Set(await moved.keys())).toEqual(keys);

    const centerWrites = () => gate.writes().filter(({ url }) => url.includes('/metadatacenters/')).length;
    const before = centerWrites();
    await (await scenario.definition('new.Api')).ready();
    await operator.stop();
    await start();
    await Promise.all([definition.reconcile(), app.reconcile()]);
    expect(centerWrites()).toBe(before);
  });

  it('is false while any shard waits', async () => {
    const [scenario, store] = await Promise.all([ownScenario(), ownRedis()]);
    const center = await scenario.center(store.address, { default: true });
    const suspended = await scenario.definition('a.B', { suspend: true });
    await scenario.startOperator({ namespaces: [scenario.namespace] });
    expect((await center.shows('Populated', 'Unverified')).message).toContain('Suspended');

    await scenario.startOperator({ namespaces: [scenario.otherNamespace] });
    await (await scenario.definition('other.Api', {}, { namespace: scenario.otherNamespace })).ready();
    await center.reconcile();
    await center.shows('Populated', 'Unverified');
    await suspended.edit({ suspend: false });
    await center.shows('Populated', 'Verified');
    expect((await center.get()).status.unpopulatedShards).toBeUndefined();
  });
});

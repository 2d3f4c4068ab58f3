import { expect, it } from 'vitest';
import { FINALIZER } from '../../src/api/group.js';
import { describeOnCluster, ownFaultyRedis, ownRedis, sharedOperator } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';

describeOnCluster('policies and the life cycle', () => {
  const shared = sharedOperator();

  it('leaves a retained record behind, on a move as on a deletion, but removes a name taken off the list', async () => {
    const { scenario, store } = shared;
    const definition = await scenario.definition('retained.Api', { deletionPolicy: 'Retain' });
    const mapping = await scenario.mapping('retained.Api', ['a', 'b'], { deletionPolicy: 'Retain' });
    const [first, mappingKey] = [await keyOf(definition), await keyOf(mapping)];
    await definition.edit({ version: '2' });
    await mapping.edit({ applicationNames: ['a'] });
    const second = await keyOf(definition);
    await mapping.ready();
    await Promise.all([definition.deleted(), mapping.deleted()]);
    expect(await store.keys()).toEqual(expect.arrayContaining([first, second]));
    expect(await store.get(mappingKey)).toBe('a');
  });

  it('only reports under driftPolicy Report, even on deletion', async () => {
    const { scenario, store } = shared;
    const mapping = await scenario.mapping('reported.Api', ['a'], { driftPolicy: 'Report' });
    const key = 'dubbo:mapping#reported.Api';
    expect((await mapping.shows('Stalled', 'Drifted')).message).toContain('the mapping lacks a');
    expect(await store.get(key)).toBeUndefined();

    await mapping.edit({ driftPolicy: 'Correct' });
    await mapping.ready();
    await mapping.edit({ driftPolicy: 'Report' });
    await mapping.ready();
    await store.put(key, 'b');
    await mapping.shows('Stalled', 'Drifted');
    await store.put(key, 'b,a');
    await mapping.ready();
    await mapping.deleted();
    expect(await store.get(key)).toBe('b,a');
  });

  it('neither writes nor repairs while suspended, and catches up afterwards', async () => {
    const { scenario, store } = shared;
    const mapping = await scenario.mapping('suspended.Api', ['a']);
    const key = await keyOf(mapping);
    await mapping.edit({ suspend: true, applicationNames: ['b'] });
    expect((await mapping.shows('Ready', 'Suspended')).status).toBe('Unknown');
    await store.put(key, 'a,theirs');
    await (await scenario.mapping('suspended.Api', ['sentinel'], { exclusive: true })).ready();
    expect(await store.get(key)).toBe('a,sentinel');

    await mapping.edit({ suspend: false });
    await mapping.ready();
    expect(await store.get(key)).toBe('sentinel,b');
  });

  it('moves a record when a key field changes', async () => {
    const { scenario, store } = shared;
    const definition = await scenario.definition('moved.Api');
    await definition.ready();
    await definition.edit({ version: '2' });
    await definition.ready();
    expect((await store.keys()).filter((key) => key.startsWith('moved'))).toEqual(['moved.Api:2::provider:shop']);
  });

  it('keeps the old record until the new center holds the new one', async () => {
    const { scenario } = shared;
    const [from, to] = [await ownRedis(), await ownFaultyRedis()];
    to.proxy.refuse();
    const [source, target] = [await scenario.center(from.address), await scenario.center(to.address)];
    const definition = await scenario.definition('migrated.Api', { centers: [source.name] });
    const key = await keyOf(definition);

    await definition.edit({ centers: [target.name] });
    await definition.shows('Reconciling', 'CenterUnreachable');
    expect(await from.keys()).toEqual([key]);
    to.proxy.heal();
    await definition.ready();
    expect([await from.keys(), await to.keys()]).toEqual([[], [key]]);
  });

  it('registers mappings only once the app metadata is stored, and drops those of a service that goes', async () => {
    const { scenario, store } = shared;
    await store.put('ordered:r1', 'in: the way');
    const services = ['one.Api', 'two.Api'].map((name) => ({ name, protocol: 'tri' }));
    const app = await scenario.app('ordered', { revision: 'r1', services, registerMappings: true });
    const mappings = () => Promise.all(services.map(({ name }) => store.get(`dubbo:mapping#${name}`)));
    await app.shows('Stalled', 'ForeignRecord');
    expect(await mappings()).toEqual([undefined, undefined]);

    await store.delete('ordered:r1');
    await app.ready();
    expect(await mappings()).toEqual(['ordered', 'ordered']);
    await app.edit({ revision: 'r2', services: services.slice(1) });
    await app.ready();
    expect(await mappings()).toEqual([undefined, 'ordered']);
  });

  it('deletes no record when a center goes or stops being a default one, and then lets resources go', async () => {
    const { scenario } = shared;
    const store = await ownRedis();
    const definition = await scenario.definition('orphan.Api');
    await definition.ready();
    const center = await scenario.center(store.address, { default: true });
    await definition.until('to reach both centers', ({ status }) => status.centers.length === 2);
    await center.edit({ default: false });
    await definition.until('to leave one center', ({ status }) => status.centers.length === 1);

    const named = await scenario.mapping('orphan.Api', ['a'], { centers: [center.name] });
    await named.ready();
    await center.deleted();
    await named.shows('Reconciling', 'CenterNotFound');
    await Promise.all([named.deleted(), definition.deleted()]);
    expect(await store.keys()).toEqual(
      expect.arrayContaining(['dubbo:mapping#orphan.Api', 'orphan.Api:::provider:shop']),
    );
    const warning = { type: 'Warning', reason: 'CenterNotFound', message: expect.stringContaining('left as they are') };
    await expect.poll(() => definition.events()).toContainEqual(expect.objectContaining(warning));
  });

  it("keeps others' finalizers, and lets go of the record while they remain", async () => {
    const { scenario, store } = shared;
    const definition = await scenario.definition('finalized.Api', {}, { finalizers: ['example.com/other'] });
    const key = await keyOf(definition);
    expect((await definition.get()).metadata.finalizers).toEqual(['example.com/other', FINALIZER]);
    await definition.delete();
    const { metadata } = await definition.until('to be released', (object) => object.metadata.finalizers.length === 1);
    expect([metadata.finalizers, await store.get(key)]).toEqual([['example.com/other'], undefined]);
  });

  it('slows down and says Contested when another writer keeps undoing a record', async () => {
    const { scenario, store } = shared;
    const mapping = await scenario.mapping('contested.Api', ['ours']);
    const key = await keyOf(mapping);
    for (let round = 0; round < 8; round++) {
      await expect.poll(() => store.get(key)).toContain('ours');
      await store.put(key, 'theirs');
    }
    expect((await mapping.shows('Reconciling', 'Contested')).message).toContain('another writer keeps changing');
    await expect.poll(() => store.get(key)).toBe('theirs,ours');
  });
});

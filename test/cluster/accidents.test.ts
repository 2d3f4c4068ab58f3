import { expect, it } from 'vitest';
import { ANNOTATIONS } from '../../src/api/group.js';
import { appRecord } from '../../src/sync/record.js';
import { gatedOperator, isMetadata } from '../support/gated-operator.js';
import { describeOnCluster, ownRedis, sharedOperator, untilTestEnds } from '../support/operator-suite.js';
import { createScenario, keyOf } from '../support/scenario.js';
import { startControlPlane } from '../testbed/control-plane.js';

describeOnCluster('ordinary accidents', () => {
  const shared = sharedOperator();
  const revisionsOf = async (application: string, store = shared.store) =>
    (await store.keys()).flatMap((key) => (key.startsWith(`${application}:`) ? key.split(':')[1] : [])).sort();

  async function withHistory(application: string, spec: object = {}) {
    const app = await shared.scenario.app(application, { revision: 'r1', ...spec });
    for (const revision of ['r2', 'r3']) await app.ready().then(() => app.edit({ revision }));
    await app.ready();
    return app;
  }

  it.each([
    ['renamed', 'r3', ['r1', 'r2', 'r3']],
    ['renamed-and-edited', 'r4', ['r1', 'r2', 'r3', 'r4']],
  ])(
    "pass an AppMetadata's revisions to the one that survives (%s), and remove them with that",
    async (application, revision, all) => {
      const { scenario } = shared;
      const old = await withHistory(application);
      const renamed = await scenario.app(application, { revision }, { namespace: scenario.otherNamespace });
      // Each namespace has a watch of its own, so the deletion could otherwise be seen first.
      await renamed.ready();
      await old.deleted();
      await renamed.reconcile();
      expect(await revisionsOf(application)).toEqual(all);
      await renamed.deleted();
      expect(await revisionsOf(application)).toEqual([]);
    },
  );

  it("hold inherited revisions to the survivor's history limit", async () => {
    const old = await withHistory('limited');
    await (await shared.scenario.app('limited', { revision: 'r4', revisionHistoryLimit: 1 })).ready();
    await old.deleted();
    await expect.poll(() => revisionsOf('limited')).toEqual(['r3', 'r4']);
  });

  it('leak no revision when all resources of an application are deleted together', async () => {
    const apps = await Promise.all(
      ['a', 'b', 'c', 'd'].map((revision) => shared.scenario.app('together', { revision })),
    );
    for (const app of apps) await app.ready();
    for (const app of apps) await app.delete();
    await Promise.all(apps.map((app) => app.gone()));
    expect(await revisionsOf('together')).toEqual([]);
  });

  it("remove only in the place that was written to, after a center's address has changed", async () => {
    const [before, after] = [await ownRedis(), await ownRedis()];
    const center = await shared.scenario.center(before.address);
    const app = await withHistory('moved', { centers: [center.name] });
    await after.put('moved:r1', appRecord({ application: 'moved', revision: 'r1', services: [] }).value!);
    await center.edit({ address: after.address });
    await expect.poll(() => revisionsOf('moved', after)).toEqual(['r1', 'r3']);
    await app.deleted();
    expect([await revisionsOf('moved', before), await revisionsOf('moved', after)]).toEqual([
      ['r1', 'r2', 'r3'],
      ['r1'],
    ]);
    await expect.poll(() => app.events()).toContainEqual(expect.objectContaining({ reason: 'CenterMoved' }));
  });

  it('still clean up when the address is changed back', async () => {
    const [right, wrong] = [await ownRedis(), await ownRedis()];
    const center = await shared.scenario.center(right.address);
    const app = await withHistory('back', { centers: [center.name] });
    for (const { address } of [wrong, right]) {
      await center.edit({ address });
      await center.shows('Populated', 'Verified');
    }
    await app.deleted();
    expect(await right.keys()).toEqual([]);
  });

  it('delay a removal when asked to, while a successor takes the key', async () => {
    const { scenario, store } = shared;
    const annotations = { [ANNOTATIONS.removalDelay]: '1h' };
    const [old, alone] = [
      await scenario.definition('delayed.Api', {}, { annotations }),
      await scenario.definition('alone.Api', {}, { annotations }),
    ];
    const [key, aloneKey] = [await keyOf(old), await keyOf(alone)];
    await Promise.all([old.delete(), alone.delete()]);
    await alone.shows('Reconciling', 'RemovalDelayed');
    await (await scenario.definition('delayed.Api', { parameters: { edited: true } })).ready();
    expect([await store.get(key), await store.get(aloneKey)]).toEqual([
      expect.stringContaining('edited'),
      expect.any(String),
    ]);

    await alone.annotate({ [ANNOTATIONS.removalDelay]: '0s' });
    await alone.gone();
    expect(await store.get(aloneKey)).toBeUndefined();
  });
});

describeOnCluster('accidents of the API server', () => {
  it('remove no record when the CRDs are deleted', async () => {
    const [cluster, store] = await Promise.all([untilTestEnds(startControlPlane()), ownRedis()]);
    const scenario = await untilTestEnds(createScenario(cluster.access));
    await scenario.center(store.address, { default: true });
    await scenario.startOperator();
    const resources = [
      await scenario.definition('a.B'),
      await scenario.app('shop'),
      await scenario.mapping('a.B', ['shop']),
    ];
    const keys = await Promise.all(resources.map(keyOf));
    const crds = ['servicedefinitions', 'appmetadatas', 'servicenamemappings'].map(
      (name) => `${name}.metadata.dubbo.io`,
    );
    await scenario.kubectl.run(['delete', 'crd', ...crds]);
    expect(new Set(await store.keys())).toEqual(new Set(keys));
  });

  it('hold a removal until the CRD can be asked for, but go on with a warning where that is forbidden', async () => {
    const { scenario, store, gate, operator } = await gatedOperator();
    const definition = await scenario.definition('a.B');
    const key = await keyOf(definition);
    const answerForCrds = (status: number) =>
      gate.rule(({ url }) => (url.includes('/customresourcedefinitions/') ? status : undefined));
    answerForCrds(500);
    await definition.delete();
    await operator.logged('cannot tell whether the CRD is being deleted');
    expect(await store.keys()).toEqual([key]);

    answerForCrds(403);
    await definition.gone();
    await operator.logged('may not get the CRD');
    expect(await store.keys()).toEqual([]);
  });

  it('hold removals while a watch is broken, since a claim may be unseen', async () => {
    const { scenario, store, gate, operator } = await gatedOperator();
    const mapping = await scenario.mapping('shop.Api', ['shop']);
    const key = await keyOf(mapping);
    gate.rule(({ method, url }) => (method === 'GET' && url.includes('/appmetadatas?') ? 500 : undefined));
    gate.resetConnections();
    await operator.logged('refused by the gate');
    const unseen = await scenario.app('shop', { registerMappings: true });
    await mapping.delete();
    await mapping.shows('Reconciling', 'WatchBroken');
    expect(await store.get(key)).toBe('shop');

    const writes = await store.writeCount();
    gate.open();
    await Promise.all([mapping.gone(), unseen.ready()]);
    // The one write is the revision's.
    expect([await store.get(key), await store.writeCount()]).toEqual(['shop', writes + 1]);
  });

  it('never say that a record is left when it has gone', async () => {
    const { scenario, store, gate, center, operator } = await gatedOperator();
    const definition = await scenario.definition('a.B');
    await definition.ready();
    gate.rule((request) => (isMetadata(request) ? 500 : undefined));
    await definition.delete();
    await operator.logged('refused by the gate');
    expect(await store.keys()).toEqual([]);
    await center.deleted();
    await expect.poll(() => operator.scrape()).not.toContain(center.name);
    gate.open();
    await definition.gone();
    await operator.stop('SIGTERM');
    expect(operator.output()).not.toContain('left as they are');
  });
});

import { afterAll, beforeAll, expect, inject, it } from 'vitest';
import { parseSelector } from '../../src/kube/label-selector.js';
import { type ApiGate, startApiGate } from '../support/api-gate.js';
import type { OperatorProcess } from '../support/operator-process.js';
import { describeOnCluster, ownScenario } from '../support/operator-suite.js';
import { type ResourceHandle } from '../support/resource-handle.js';
import { createScenario, keyOf, type Scenario } from '../support/scenario.js';
import { type RedisServer, startRedis } from '../testbed/redis.js';

describeOnCluster('shards that differ only in their centers', () => {
  let scenario: Scenario;
  let gate: ApiGate;
  let east: Side;
  let west: Side;

  interface Side {
    name: string;
    center: ResourceHandle;
    store: RedisServer;
    operator: OperatorProcess;
    start(): Promise<void>;
  }

  async function startSide(label: string) {
    const store = await startRedis();
    const labels = { [scenario.namespace]: label };
    const center = await scenario.center(
      store.address,
      { default: true },
      { name: `${scenario.namespace}-${label}`, labels },
    );
    const args = [`--center-selector=${scenario.namespace}=${label}`];
    const start = async () =>
      void (side.operator = await scenario.startOperator({ kubeconfig: gate.kubeconfig, args }));
    const side = { name: center.name, center, store, start } as Side;
    await start();
    await center.ready();
    return side;
  }

  const stored = async () => [(await east.store.keys()).length, (await west.store.keys()).length];
  const patchesOf = ({ path }: ResourceHandle) => gate.writes().filter(({ url }) => url.split('/status')[0] === path);

  /** Two shards that fought over a resource would go on for as long as it takes them to sync others. */
  async function expectRest(...resources: ResourceHandle[]) {
    async function passTime() {
      const sentinel = await scenario.mapping('sentinel.Api', ['a']);
      await sentinel.ready();
      await sentinel.deleted();
    }
    await passTime();
    const before = resources.map((resource) => patchesOf(resource).length);
    await passTime();
    expect(resources.map((resource) => patchesOf(resource).length)).toEqual(before);
  }

  beforeAll(async () => {
    [scenario, gate] = await Promise.all([createScenario(inject('cluster')), startApiGate(inject('cluster'))]);
    // In turn, so that east knows of west from its first list.
    west = await startSide('west');
    east = await startSide('east');
  });
  afterAll(() => Promise.all([scenario, gate, east?.store, west?.store].map((running) => running?.stop())));

  it("leave each other's resources alone, and leak none of their records", async () => {
    const mappings = await Promise.all(
      Array.from({ length: 10 }, (_, index) => scenario.mapping(`a.Api${index}`, ['a'], { centers: [west.name] })),
    );
    await Promise.all(mappings.map((mapping) => mapping.ready()));
    await expectRest(...mappings);
    expect([await stored(), patchesOf(mappings[0]).length]).toEqual([[0, 10], 2]);

    await west.operator.stop();
    await Promise.all(mappings.map((mapping) => mapping.delete()));
    const later = await scenario.mapping('later.Api', ['a'], { centers: [east.name] });
    await later.ready();
    await later.deleted();
    expect(await Promise.all(mappings.map((mapping) => mapping.exists()))).not.toContain(false);
    await west.start();
    await Promise.all(mappings.map((mapping) => mapping.gone()));
    expect(await stored()).toEqual([0, 0]);
  });

  it('call a resource of both Ready only when both hold it, and let it go only when neither does', async () => {
    const [named, doomed] = [
      await scenario.mapping('named.Api', ['old'], { centers: [east.name, west.name] }),
      await scenario.mapping('doomed.Api', ['a']),
    ];
    const [key] = await Promise.all([named, doomed].map(keyOf));
    expect(await stored()).toEqual([2, 2]);

    await west.operator.stop();
    const byDefault = await scenario.app('shop', { registerMappings: true });
    await Promise.all([named.edit({ applicationNames: ['new'] }), doomed.delete()]);
    for (const resource of [named, byDefault, doomed])
      expect((await resource.shows('Reconciling', 'AwaitingShard')).message).toContain(`center ${west.name}: `);
    expect([await east.store.get(key), await west.store.get(key), await stored()]).toEqual(['new', 'old', [3, 2]]);

    await west.start();
    await Promise.all([named.ready(), byDefault.ready(), doomed.gone()]);
    expect([await west.store.get(key), await stored()]).toEqual(['new', [3, 3]]);
    await expectRest(named, byDefault);
    await Promise.all([named.deleted(), byDefault.deleted()]);
    expect(await stored()).toEqual([0, 0]);
  });

  it('move a record from one to the other, writing before they remove', async () => {
    const mapping = await scenario.mapping('moved.Api', ['a'], { centers: [east.name] });
    await mapping.ready();
    await west.operator.stop();
    await mapping.edit({ centers: [west.name] });
    await mapping.shows('Reconciling', 'AwaitingShard');
    expect(await stored()).toEqual([1, 0]);
    await west.start();
    await expect.poll(stored).toEqual([0, 1]);
    await expectRest(mapping);
    await mapping.deleted();
  });

  it('agree on one status when each has a failure of its own', async () => {
    const mapping = await scenario.mapping('failing.Api', ['a'], { driftPolicy: 'Report' });
    const missing = await scenario.mapping('missing.Api', ['a'], { centers: [east.name, west.name, 'missing'] });
    const states = async (resource) => (await resource.get()).status.centers?.map(({ state }) => state);
    await expect.poll(() => states(mapping)).toEqual(['Drifted', 'Drifted']);
    await expect.poll(() => states(missing)).toEqual(['CenterNotFound', 'Synced', 'Synced']);
    await expectRest(mapping, missing);

    const [{ key }] = (await mapping.get()).status.centers;
    await east.store.put(key, 'a');
    await expect.poll(async () => (await mapping.shows('Stalled', 'Drifted')).message).toContain(west.name);
    await west.store.put(key, 'a');
    await mapping.ready();
  });

  it('say so when a resource names a center that no shard serves', async () => {
    const center = await scenario.center(east.store.address);
    const mapping = await scenario.mapping('orphan.Api', ['a'], { centers: [center.name] });
    await mapping.shows('Reconciling', 'AwaitingShard');
    await expectRest(mapping);
    await center.merge({ metadata: { labels: { [scenario.namespace]: 'east' } } });
    await mapping.ready();
  });
});

describeOnCluster('a center selector', () => {
  it('selects what it selects on the API server', async () => {
    const { client, namespace, mapping } = await ownScenario();
    const all = [{}, { a: '' }, { a: 'x' }, { a: 'y', 'b.io/c': '7' }, { in: 'in', 'b.io/c': '10' }];
    for (const [index, labels] of all.entries()) await mapping('a.B', [], {}, { name: `n${index}`, labels });
    const path = `/apis/metadata.dubbo.io/v1alpha1/namespaces/${namespace}/servicenamemappings`;

    const valid = [
      '',
      'a',
      '! a',
      'a=',
      'a = x',
      'a==x',
      'a!=x',
      'a in (x, y)',
      'a notin(x,)',
      'a in ()',
      'in in (in)',
    ];
    const more = ['b.io/c>7', 'b.io/c<8,a', 'a in (x,y),!b.io/c', 'constructor'];
    const malformed = ['a,', '=x', 'a in x', 'a>x', 'a=x y', '!a=x', 'a in (x'];
    for (const labelSelector of [...valid, ...more, ...malformed]) {
      const expected = await client.request<{ items }>('GET', path, { query: { labelSelector } }).then(
        ({ items }) => items.map(({ metadata }) => metadata.labels ?? {}),
        () => undefined,
      );
      const selects = parseSelector(labelSelector);
      expect(selects && all.filter(selects), labelSelector).toEqual(expected);
    }
  });
});

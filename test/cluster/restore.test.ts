import { afterAll, beforeAll, expect, it } from 'vitest';
import { GROUP } from '../../src/api/group.js';
import { pathOfKind } from '../../src/operator/resource.js';
import { describeOnCluster, ownRedis, untilTestEnds } from '../support/operator-suite.js';
import { createScenario, keyOf } from '../support/scenario.js';
import { passVersions } from '../support/versions.js';
import { type ControlPlane, startControlPlane, writeKubeconfig } from '../testbed/control-plane.js';
import { startProxy } from '../testbed/proxy.js';

// These cannot share an API server with other tests.
describeOnCluster('an operator', () => {
  let cluster: ControlPlane;
  beforeAll(async () => void (cluster = await startControlPlane()));
  afterAll(() => cluster?.stop());

  it('registers its default center again when that is deleted', async () => {
    const [scenario, store] = await Promise.all([untilTestEnds(createScenario(cluster)), ownRedis()]);
    await scenario.startOperator({ args: [`--address=${store.address}`, '--center-selector=!scenario'] });
    await scenario.client.request('DELETE', pathOfKind('MetadataCenter', undefined, 'default'));
    expect(await store.get(await keyOf(await scenario.mapping('shop.Api', ['shop'])))).toBe('shop');
  });

  it.each([{ args: [] }, { args: ['--selector=!other'] }])(
    'cleans up after a resource that goes in spite of its finalizer, with $args',
    async ({ args }) => {
      const [scenario, store] = await Promise.all([untilTestEnds(createScenario(cluster)), ownRedis()]);
      await scenario.center(store.address, { default: true });
      await scenario.startOperator({ args });
      const retained = await scenario.mapping('shop.Api', ['retained'], { deletionPolicy: 'Retain' });
      const removed = await scenario.mapping('shop.Api', ['removed']);
      const [key] = await Promise.all([retained, removed].map(keyOf));

      // This is what a DELETE does that looked for finalizers just before ours was added.
      for (const { name } of [retained, removed]) {
        const etcdKey = btoa(`/registry/${GROUP}/servicenamemappings/${scenario.namespace}/${name}`);
        await fetch(`${cluster.etcdUrl}/v3/kv/deleterange`, { method: 'POST', body: JSON.stringify({ key: etcdKey }) });
      }
      await Promise.all([retained.gone(), removed.gone()]);
      await expect.poll(() => store.get(key)).toBe('retained');
    },
  );

  it('follows a restore of etcd, whether it finds the server behind its cache or ahead of it again', async () => {
    const link = await untilTestEnds(startProxy(cluster.port));

    async function stage(kubeconfig: string) {
      const [scenario, store] = await Promise.all([untilTestEnds(createScenario(cluster)), ownRedis()]);
      await scenario.center(store.address, { default: true });
      const operator = await scenario.startOperator({ kubeconfig });
      const [reverted, edited, deleted] = await Promise.all(
        ['reverted', 'edited', 'deleted'].map((name) => scenario.mapping(`${name}.Api`, ['backed-up'])),
      );
      const keys = await Promise.all([reverted, edited, deleted].map(keyOf));
      const stored = () => Promise.all(keys.map((key) => store.get(key)));
      return { scenario, operator, reverted, edited, deleted, stored };
    }
    const stages = await Promise.all([cluster.kubeconfig, writeKubeconfig({ ...cluster, port: link.port })].map(stage));
    const [asleep, cutOff] = stages;

    const restore = cluster.backUp();
    await passVersions(asleep.scenario.client, 100);
    for (const { reverted, edited, deleted, stored } of stages) {
      await Promise.all([reverted, edited].map((mapping) => mapping.edit({ applicationNames: ['lost'] })));
      await Promise.all([reverted.ready(), edited.ready(), deleted.deleted()]);
      expect(await stored()).toEqual(['lost', 'lost', undefined]);
    }

    // Frozen, this operator sees no outage: only one cut connection, and then a server that answers.
    asleep.operator.child.kill('SIGSTOP');
    link.refuse();
    await restore();
    // The generation is again 2, as was that of the lost spec.
    for (const { edited } of stages) await edited.edit({ applicationNames: ['new'] });
    asleep.operator.child.kill('SIGCONT');
    await asleep.operator.logged('was etcd restored?');
    await expect.poll(asleep.stored).toEqual(['backed-up', 'new', 'backed-up']);

    await passVersions(asleep.scenario.client, 200);
    link.heal();
    await expect.poll(cutOff.stored).toEqual(['backed-up', 'new', 'backed-up']);
    for (const { reverted, edited, deleted, stored } of stages) {
      await Promise.all([reverted, edited, deleted].map((mapping) => mapping.deleted()));
      expect(await stored()).toEqual([undefined, undefined, undefined]);
    }
  });
});

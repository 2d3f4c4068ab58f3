import { expect, it } from 'vitest';
import type { OperatorProcess } from '../support/operator-process.js';
import { describeOnCluster, ownGate, ownRedis, ownScenario } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';

const elected = (leaseDuration: string) => [
  '--leader-elect',
  '--leader-election-id=lease',
  `--leader-elect-lease-duration=${leaseDuration}`,
];
const leads = (operator: OperatorProcess) => operator.metric('leader_election_master_status');
const storeWrites = (operator: OperatorProcess) => operator.metric('dubbo_metadata_store_writes_total');

async function stage() {
  const [scenario, store, gate] = await Promise.all([ownScenario(), ownRedis(), ownGate()]);
  await scenario.center(store.address, { default: true });
  return { scenario, store, gate };
}

describeOnCluster('replicas', () => {
  it("hand over on shutdown, and a standby's stale cache undoes nothing", async () => {
    const { scenario, store, gate } = await stage();
    // The lease outlasts the test, so only its release can let the standby in.
    const leader = await scenario.startOperator({ args: elected('1h') });
    const [edited, deleted] = [
      await scenario.mapping('edited.Api', ['old']),
      await scenario.mapping('deleted.Api', ['a']),
    ];
    const [key] = [await keyOf(edited), await keyOf(deleted)];
    const standby = await scenario.launch({ args: elected('1h'), kubeconfig: gate.kubeconfig });
    await standby.logged('standing by');
    await expect.poll(gate.watchCount).toBe(8);
    expect([await leads(leader), await leads(standby), await standby.probe('/readyz')]).toEqual([1, 0, 200]);

    gate.freezeWatches();
    await edited.edit({ applicationNames: ['new'] });
    await Promise.all([edited.ready(), deleted.deleted()]);
    const writes = await store.writeCount();
    expect(await leader.stop('SIGTERM')).toBe(0);

    const looksForMissedEvents = () =>
      gate.requests.filter(({ url }) => /servicenamemappings.*timeoutSeconds=1&/.test(url)).length;
    await expect.poll(looksForMissedEvents).toBeGreaterThan(5);
    expect(standby.output()).not.toContain('controllers started');
    gate.open();
    await edited.reconcile();
    expect([await store.keys(), await store.get(key), await store.writeCount()]).toEqual([[key], 'new', writes]);
  });

  it('take over from a frozen leader, which writes nothing when it thaws', async () => {
    const { scenario, store } = await stage();
    const leader = await scenario.startOperator({ args: elected('6s') });
    const mapping = await scenario.mapping('frozen.Api', ['old']);
    const key = await keyOf(mapping);
    const standby = await scenario.launch({ args: elected('1h') });
    leader.child.kill('SIGSTOP');
    await mapping.edit({ applicationNames: ['new'] });
    await mapping.ready();

    const writes = await store.writeCount();
    leader.child.kill('SIGCONT');
    await leader.logged('lost the lease');
    await mapping.reconcile();
    expect([await store.get(key), await store.writeCount(), await leads(leader), await leads(standby)]).toEqual([
      'new',
      writes,
      0,
      1,
    ]);
  });

  it('stop writing when they cannot renew the lease, and go on when they can', async () => {
    const { scenario, store, gate } = await stage();
    const leader = await scenario.startOperator({ args: elected('6s'), kubeconfig: gate.kubeconfig });
    const key = await keyOf(await scenario.mapping('cut-off.Api', ['a']));
    gate.rule(({ url }) => (url.includes('/leases') ? 'hold' : undefined));
    await leader.logged('lost the lease');
    await expect.poll(() => leads(leader)).toBe(0);
    await store.delete(key);
    const attempts = gate.heldCount();
    await expect.poll(gate.heldCount).toBeGreaterThan(attempts);
    expect(await store.get(key)).toBeUndefined();
    gate.open();
    await expect.poll(() => store.get(key)).toBe('a');
  });

  it('show dead watches in their probes', async () => {
    const { scenario, gate } = await stage();
    const operator = await scenario.startOperator({ args: ['--watch-timeout=1s'], kubeconfig: gate.kubeconfig });
    const probes = async () => [await operator.probe('/readyz'), await operator.probe('/healthz')];
    await expect.poll(probes).toEqual([200, 200]);
    gate.rule(({ url }) => (url.includes('watch=true') ? 503 : undefined));
    await expect.poll(probes).toEqual([503, 503]);
    gate.open();
    await expect.poll(probes).toEqual([200, 200]);
  });

  it('lead their shards side by side, and delete nothing for a resource that changes shard', async () => {
    const { scenario, store } = await stage();
    const shard = (name: string) =>
      scenario.startOperator({
        args: ['--leader-elect', '--leader-elect-lease-duration=1h', `--selector=shard=${name}`],
      });
    const [first, second] = await Promise.all([shard('a'), shard('b')]);
    const mapping = await scenario.mapping('sharded.Api', ['a'], {}, { labels: { shard: 'a' } });
    const key = await keyOf(mapping);
    await mapping.merge({ metadata: { labels: { shard: 'b' } } });
    await expect.poll(() => first.metric('dubbo_metadata_resources')).toBe(0);
    await mapping.reconcile();
    expect([await store.get(key), await storeWrites(first), await storeWrites(second)]).toEqual(['a', 1, 0]);
    await mapping.deleted();
    expect([await store.get(key), await storeWrites(first), await storeWrites(second)]).toEqual([undefined, 1, 1]);
  });
});

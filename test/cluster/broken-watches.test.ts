import { expect, inject, it } from 'vitest';
import { dubboMetadata } from '../support/command.js';
import type { OperatorProcess } from '../support/operator-process.js';
import { describeOnCluster, ownGate, ownRedis, ownScenario } from '../support/operator-suite.js';
import { createRights, RECORD_PLURALS } from '../support/rights.js';
import { keyOf } from '../support/scenario.js';

// The API server checks rights only when a watch begins.
const SHORT_WATCHES = '--watch-timeout=1s';
const elected = (duration: string) => ['--leader-elect', `--leader-elect-lease-duration=${duration}`, SHORT_WATCHES];
const probes = async (operator: OperatorProcess) => [await operator.probe('/readyz'), await operator.probe('/healthz')];
const watchesUp = (operator: OperatorProcess, labels: Record<string, string>) => () =>
  operator.metric('dubbo_metadata_watch_up', labels);
const brokenSeconds = (operator: OperatorProcess) => () => operator.metric('dubbo_metadata_watch_broken_seconds');

async function stage() {
  const [scenario, store] = await Promise.all([ownScenario(), ownRedis()]);
  const center = await scenario.center(store.address, { default: true });
  const rights = await createRights(inject('cluster'), scenario);
  return { scenario, store, center, ...rights, inOther: { namespace: scenario.otherNamespace } };
}

describeOnCluster('a broken watch', () => {
  it('on one namespace stops no other, through a change of leader, and resumes by itself', async () => {
    const { scenario, store, kubeconfig, allowAllBut, inOther } = await stage();
    const leader = await scenario.startOperator({ kubeconfig: inject('cluster').kubeconfig, args: elected('1h') });
    const theirs = await scenario.mapping('theirs.Api', ['old'], {}, inOther);
    const key = await keyOf(theirs);
    const standby = await scenario.launch({ kubeconfig, args: elected('1h') });
    await standby.logged('standing by');

    await allowAllBut(scenario.otherNamespace, ...RECORD_PLURALS);
    await expect.poll(watchesUp(standby, { watched_namespace: scenario.otherNamespace })).toBe(0);
    // The standby's cache misses this, and must not undo it.
    await theirs.edit({ applicationNames: ['new'] });
    await theirs.ready();
    await leader.stop('SIGTERM');
    await (await scenario.mapping('mine.Api', ['a'])).ready();
    await expect.poll(brokenSeconds(standby)).toBeGreaterThan(5);
    expect([await probes(standby), await store.get(key)]).toEqual([[200, 200], 'new']);
    // Not for each retry: once for each kind, or twice if a watch was refused and then a list.
    expect(standby.output().match(/"warn".*not allowed to watch/g)?.length).toBeLessThanOrEqual(6);

    await theirs.edit({ applicationNames: ['newest'] });
    await allowAllBut(scenario.otherNamespace);
    await theirs.ready();
    await expect.poll(watchesUp(standby, { watched_namespace: scenario.otherNamespace })).toBe(3);
    await expect.poll(() => store.get(key)).toBe('newest');
  });

  it('holds only what it could hide, and nothing once its namespace is deleted', async () => {
    const { scenario, store, center, kubeconfig, allowAllBut, inOther } = await stage();
    const { namespace, otherNamespace } = scenario;
    const shared = { namespaces: [otherNamespace], applications: ['shop'], interfaces: ['shared.*'] };
    await center.edit({ access: [{ namespaces: [namespace] }, shared] });
    const first = await scenario.startOperator();
    const owner = await scenario.definition('shared.Owned', { parameters: { by: 'owner' } }, inOther);
    const twins = [await scenario.definition('shared.Twin'), await scenario.definition('shared.Twin', {}, inOther)];
    const [own, otherKind] = [await scenario.definition('own.Api'), await scenario.mapping('shared.Api', ['shop'])];
    const [ownedKey, twinKey] = await Promise.all([owner, ...twins, own, otherKind].map(keyOf));
    const owned = await store.get(ownedKey);
    await first.stop();

    await allowAllBut(otherNamespace, 'servicedefinitions');
    const operator = await scenario.startOperator({ kubeconfig });
    await (await scenario.mapping('shared.New', ['shop'], {}, inOther)).ready();
    await Promise.all([own.deleted(), otherKind.deleted(), twins[0].delete()]);
    const rival = await scenario.definition('shared.Owned', { parameters: { by: 'rival' } });
    const blindSpot = `cannot watch ServiceDefinition resources in ${otherNamespace}`;
    expect((await twins[0].shows('Reconciling', 'WatchBroken')).message).toContain(blindSpot);
    expect((await rival.shows('Reconciling', 'Conflict')).message).toContain(blindSpot);
    expect([await store.get(ownedKey), await store.get(twinKey)]).toEqual([owned, expect.any(String)]);

    // No namespace controller runs here, so its resources are deleted by hand.
    await scenario.client.request('DELETE', `/api/v1/namespaces/${otherNamespace}`);
    await Promise.all([owner.delete(), twins[0].gone(), rival.ready()]);
    expect([await store.get(twinKey), await owner.exists(), await probes(operator)]).toEqual([
      undefined,
      true,
      [200, 200],
    ]);
    await dubboMetadata(['release', `--kubeconfig=${inject('cluster').kubeconfig}`, `--namespace=${otherNamespace}`]);
    expect(await owner.exists()).toBe(false);
  });

  it('on Secrets stops only the centers that need one, and gives up none of their records', async () => {
    const { scenario, kubeconfig, allowAllBut } = await stage();
    const locked = await ownRedis({ password: 'opensesame' });
    await scenario.secret('login', { password: 'opensesame' });
    const center = await scenario.center(locked.address, { credentialsSecretRef: { name: 'login' } });
    const first = await scenario.startOperator();
    const mapping = await scenario.mapping('locked.Api', ['a'], { centers: [center.name] });
    await mapping.ready();
    await first.stop();

    await allowAllBut(scenario.namespace, 'secrets');
    await scenario.startOperator({ kubeconfig });
    await (await scenario.mapping('open.Api', ['a'])).deleted();
    await mapping.delete();
    await Promise.all([center.shows('Reconciling', 'WatchBroken'), mapping.shows('Reconciling', 'WatchBroken')]);
    await allowAllBut(scenario.namespace);
    await mapping.gone();
    expect(await locked.keys()).toEqual([]);
  });

  it('makes a replica unready when it keeps ending in an error, and a leader that cannot work steps down', async () => {
    const [{ scenario }, gate] = await Promise.all([stage(), ownGate()]);
    const leader = await scenario.startOperator({ kubeconfig: gate.kubeconfig, args: elected('6s') });
    const standby = await scenario.launch({ args: elected('1h') });
    const failWatches = (pattern: RegExp) => gate.rule(({ url }) => (pattern.test(url) ? 'error event' : undefined));

    failWatches(/appmetadatas.*watch=true/);
    await expect.poll(() => probes(leader)).toEqual([503, 200]);
    await (await scenario.mapping('still.Api', ['a'])).ready();
    expect(standby.output()).not.toContain('controllers started');

    failWatches(/watch=true/);
    await leader.logged('giving up the lease');
    await standby.logged('controllers started');
    await standby.stop('SIGTERM');
    const asked = () => gate.requests.length;
    await expect.poll(asked).toBeGreaterThan(asked() + 10);
    expect(await leader.metric('leader_election_master_status')).toBe(0);
    gate.open();
    await (await scenario.mapping('again.Api', ['a'])).ready();
  });
});

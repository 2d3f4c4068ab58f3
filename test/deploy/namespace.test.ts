import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import { chart, helmFor } from '../install/helm.js';
import { runPodOf } from '../install/pod.js';
import { dubboMetadata } from '../support/command.js';
import { ownRedis, ownScenario, untilTestEnds } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { helm } from '../testbed/go-programs.js';
import { lacks } from '../testbed/part.js';
import { type RunningProcess, startProcess } from '../testbed/process.js';
import { redis } from '../testbed/redis.js';
import { namespaceController } from './tools.js';

describe.skipIf(lacks(...controlPlaneParts, helm, redis, namespaceController))('deleting a namespace', () => {
  let controller: RunningProcess;
  beforeAll(async () => {
    controller = startProcess(await namespaceController.install(), [], {
      env: { KUBECONFIG: inject('cluster').kubeconfig },
    });
  });
  afterAll(() => controller?.stop());

  /** A release that looks after two namespaces, and a record of each kind in the one that is to go. */
  async function stage(rbac: object) {
    const cluster = inject('cluster');
    const [scenario, store] = await Promise.all([ownScenario(), ownRedis()]);
    const { namespace, otherNamespace: doomed, kubectl } = scenario;
    const shard = { namespaces: [namespace, doomed], centerSelector: `scenario=${namespace}` };
    const values = { crds: { enabled: false }, fullnameOverride: 'operator', shard, rbac };
    await helmFor(cluster.kubeconfig).run(['install', 'operator', chart, `--namespace=${namespace}`], values);
    await scenario.center(store.address, { default: true });
    const startPod = () => untilTestEnds(runPodOf(cluster, namespace, 'operator'));
    const pod = await startPod();
    const resources = await Promise.all([
      scenario.definition('shop.Cart', {}, { namespace: doomed }),
      scenario.app('shop', {}, { namespace: doomed }),
      scenario.mapping('shop.Cart', ['shop'], {}, { namespace: doomed }),
    ]);
    await Promise.all(resources.map(keyOf));
    const finished = () => kubectl.run(['wait', '--for=delete', '--timeout=2m', `namespace/${doomed}`]);
    return { scenario, store, doomed, pod, startPod, resources, finished };
  }

  it('removes its records and finishes, when the rights are cluster-wide', async () => {
    const { scenario, store, doomed, finished } = await stage({ namespaced: false });
    await scenario.kubectl.run(['delete', 'namespace', doomed, '--wait=false']);
    await finished();
    expect(await store.keys()).toEqual([]);
  });

  it('takes its Role along, stops no other namespace, and finishes after `release`', async () => {
    const { scenario, store, doomed, pod, startPod, resources, finished } = await stage({ namespaced: true });
    // The controller deletes kinds in no fixed order. With no operator, the Role is sure to go before any finalizer.
    await pod.stop('SIGTERM');
    await scenario.kubectl.run(['delete', 'namespace', doomed, '--wait=false']);
    await scenario.kubectl.run([
      'wait',
      '--for=condition=NamespaceFinalizersRemaining',
      '--timeout=2m',
      `ns/${doomed}`,
    ]);
    expect(await scenario.kubectl.run(['get', 'roles', `--namespace=${doomed}`, '--output=name'])).toBe('');

    const restarted = await startPod();
    async function expectWork(interfaceName: string) {
      const mapping = await scenario.mapping(interfaceName, ['bank']);
      const key = await keyOf(mapping);
      await mapping.deleted();
      expect(await store.get(key)).toBeUndefined();
      expect([await restarted.liveness(), await restarted.readiness()]).toEqual([200, 200]);
    }
    await expectWork('while.Terminating');
    expect(await Promise.all(resources.map((resource) => resource.exists()))).toEqual([true, true, true]);

    const { kubeconfig } = inject('cluster');
    expect((await dubboMetadata(['release', '--namespace', doomed, `--kubeconfig=${kubeconfig}`])).status).toBe(0);
    await finished();
    await expectWork('once.Gone');
    expect(await store.keys()).toHaveLength(3);
  });
});

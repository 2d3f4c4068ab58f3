import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, inject, it } from 'vitest';
import { ANNOTATIONS, API_VERSION, GROUP } from '../../src/api/group.js';
import { inCheckout, objectsIn } from '../install/helm.js';
import type { ResourceHandle } from '../support/resource-handle.js';
import { createScenario, keyOf, type Scenario } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { argoHealth } from '../testbed/go-programs.js';
import { lacks } from '../testbed/part.js';
import { freePort, run } from '../testbed/process.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';

describe.skipIf(lacks(...controlPlaneParts, redis, argoHealth))('GitOps', () => {
  let scenario: Scenario;
  let store: RedisServer;
  const kubectl = (args: string[], input?: string) =>
    scenario.kubectl.attempt([...args, `--namespace=${scenario.namespace}`], input);
  const succeeds = { status: 0, stderr: '' };

  beforeAll(async () => void (store = await startRedis()));
  afterAll(() => store?.stop());
  beforeEach(async () => {
    scenario = await createScenario(inject('cluster'));
    for (const key of await store.keys()) await store.delete(key);
  });
  afterEach(() => scenario.stop());

  it.each(['false', 'true'])('leaves kubectl diff empty after a sync, with --server-side=%s', async (serverSide) => {
    const center = {
      apiVersion: API_VERSION,
      kind: 'MetadataCenter',
      metadata: { name: scenario.namespace, labels: { scenario: scenario.namespace } },
      spec: { address: store.address, default: true, access: [{ namespaces: [scenario.namespace] }] },
    };
    // The center comes last, as it may when everything is applied at once.
    const records = await scenario.kubectl.run(['kustomize', inCheckout('examples/gitops/shop')]);
    const manifests = `${records}---\n${JSON.stringify(center)}`;
    const sync = (verb: string, input = manifests) => kubectl([verb, `--server-side=${serverSide}`, '-f-'], input);
    await scenario.startOperator();

    expect(await sync('apply')).toMatchObject(succeeds);
    expect(await kubectl(['wait', '--for=condition=Ready', '--timeout=2m', '-f-'], manifests)).toMatchObject(succeeds);
    expect(await store.keys()).toHaveLength(3);
    expect(await sync('diff')).toMatchObject({ ...succeeds, stdout: '' });
    expect((await sync('diff', manifests.replace('50051', '50052'))).stdout).toMatch(/^\+ +port: 50052$/m);

    // Applying again takes neither the finalizer nor the ledger, and no resource gets a new version.
    const versions = () => kubectl(['get', '-f-', '--output=jsonpath={.items[*].metadata.resourceVersion}'], manifests);
    const before = await versions();
    expect(await sync('apply')).toMatchObject(succeeds);
    expect(await versions()).toEqual(before);
  });

  it('lets kubectl wait gate a rollout, also right after an edit', async () => {
    await scenario.center(store.address, { default: true });
    const operator = await scenario.startOperator();
    const mapping = await scenario.mapping('gated.Api', ['blue']);
    const key = await keyOf(mapping);
    const wait = (timeout: string) =>
      kubectl(['wait', '--for=condition=Ready', `--timeout=${timeout}`, `servicenamemapping/${mapping.name}`]);
    expect(await wait('0')).toMatchObject(succeeds);

    // Ready is still True, but of the generation before.
    await operator.stop();
    await mapping.edit({ applicationNames: ['green'] });
    expect(await wait('0')).toMatchObject({ status: 1, stderr: expect.stringContaining('condition not met') });

    const waiting = wait('2m');
    await scenario.launch();
    expect(await waiting).toMatchObject(succeeds);
    expect(await store.get(key)).toBe('green');
  });

  it('leaves no gap in a rename when the old resources are pruned before the new ones exist, as by Argo CD', async () => {
    await scenario.center(store.address, { default: true });
    await scenario.startOperator();
    const declare = (timeout: number) => {
      const marked = { annotations: { 'argocd.argoproj.io/tracking-id': 'shop' } };
      return Promise.all([
        scenario.definition('shop.Cart', { parameters: { timeout } }, marked),
        scenario.app('shop', {}, marked),
        scenario.mapping('shop.Cart', ['shop'], {}, marked),
      ]);
    };
    const old = await declare(1000);
    const [definitionKey] = await Promise.all(old.map(keyOf));
    const writes = await store.writeCount();

    await Promise.all(old.map((resource) => resource.delete()));
    for (const resource of old) await resource.shows('Reconciling', 'RemovalDelayed');
    // Argo CD would fail the sync on a Conflict, so the edited definition must not pass through one.
    for (const resource of await declare(2000)) expect(await resource.ready().then(resource.events)).toEqual([]);
    for (const resource of old) await resource.annotate({ [ANNOTATIONS.removalDelay]: '0s' }).then(resource.gone);
    expect(await store.get(definitionKey)).toContain('"timeout":"2000"');
    expect([(await store.keys()).length, await store.writeCount()]).toEqual([3, writes + 1]);
  });

  it('cleans up and releases the resources of a namespace that is being deleted', async () => {
    await scenario.center(store.address, { default: true });
    const doomedCenter = await scenario.center(store.address, { group: 'doomed' });
    await scenario.startOperator();
    const resources = await Promise.all([
      scenario.definition('shop.Cart'),
      scenario.app('shop'),
      scenario.mapping('shop.Cart', ['shop']),
    ]);
    // Its release comes with a warning event, which such a namespace refuses.
    const orphan = await scenario.definition('shop.Orphan', { centers: [doomedCenter.name] });
    const [orphanKey] = await Promise.all([orphan, ...resources].map(keyOf));
    await doomedCenter.deleted();
    await orphan.shows('Reconciling', 'CenterNotFound');

    await scenario.kubectl.run(['delete', 'namespace', scenario.namespace, '--wait=false']);
    await expect(scenario.app('late')).rejects.toThrow('being terminated');
    // The namespace controller's part; the test bed runs none.
    await Promise.all([orphan, ...resources].map((resource) => resource.deleted()));
    expect(await store.keys()).toEqual([orphanKey]);
  });

  it("gives Argo CD each kind's health", async () => {
    const [{ data }] = objectsIn(readFileSync(inCheckout('examples/gitops/argocd/health-checks.yaml'), 'utf8'));
    async function healthOf(resource: ResourceHandle) {
      const object = await resource.get();
      const script = data[`resource.customizations.health.${GROUP}_${object.kind}`];
      const answer = await run(await argoHealth.install(), [], { input: JSON.stringify({ script, object }) });
      const { status, message } = JSON.parse(answer);
      return `${status}: ${message}`;
    }
    const expectHealth = async (resources: ResourceHandle[], health: RegExp) => {
      for (const resource of resources) await expect.poll(() => healthOf(resource)).toMatch(health);
    };

    const center = await scenario.center(store.address, { default: true });
    const records = [
      await scenario.definition('a.Api'),
      await scenario.app('a'),
      await scenario.mapping('a.Api', ['a']),
    ];
    await expectHealth([center, ...records], /^Progressing: Waiting for the operator/);
    const operator = await scenario.startOperator();
    await expectHealth([center, ...records], /^Healthy: (Connected|Synced): ./);

    await center.edit({ access: [] });
    await expectHealth(records, /^Degraded: AccessDenied: ./);
    await center.edit({ access: null, address: `redis://127.0.0.1:${await freePort()}` });
    await expectHealth([center, ...records], /^Progressing: \w*Unreachable: ./);
    await center.edit({ address: 'unheard-of://nowhere' });
    await expectHealth([center], /^Degraded: UnknownScheme: ./);
    await center.edit({ address: store.address });
    for (const record of records) await record.edit({ suspend: true });
    await expectHealth(records, /^Suspended: Suspended: ./);

    await operator.stop();
    await records[0].edit({ suspend: false });
    await expectHealth([records[0]], /^Progressing: Waiting for the operator/);
  });

  it("has health checks that patch Argo CD's ConfigMap as documented", async () => {
    await kubectl(['create', 'configmap', 'argocd-cm', '--from-literal=url=kept']);
    const file = inCheckout('examples/gitops/argocd/health-checks.yaml');
    const { stdout } = await kubectl([
      'patch',
      'configmap',
      'argocd-cm',
      '--type=merge',
      `--patch-file=${file}`,
      '-ojson',
    ]);
    expect(JSON.parse(stdout).data).toEqual({ url: 'kept', ...objectsIn(readFileSync(file, 'utf8'))[0].data });
  });
});

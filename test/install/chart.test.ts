import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { FINALIZER } from '../../src/api/group.js';
import { dubboMetadata, fileStorePlugin } from '../support/command.js';
import { handleOf, type ResourceHandle } from '../support/resource-handle.js';
import { createScenario, keyOf, type Scenario } from '../support/scenario.js';
import { type ControlPlane, controlPlaneParts, kubectlFor, startControlPlane } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { scratchFolder } from '../testbed/process.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';
import { createAudit, permissionsIn } from './audit.js';
import { chart, FULL_VALUES, helmFor, helmPart, inCheckout, objectsIn } from './helm.js';
import { type Pod, runPodOf } from './pod.js';

const SYSTEM = 'dubbo-system';
const [MAIN, EDGE] = ['main-dubbo-metadata-operator', 'edge-dubbo-metadata-operator'];

// One cluster's life, from empty to empty. Each test starts where the one before it ended.
describe.skipIf(lacks(...controlPlaneParts, helmPart, redis))('the chart on a real API server', () => {
  const audit = createAudit();
  const pods: Pod[] = [];
  let cluster: ControlPlane;
  let scenario: Scenario;
  let store: RedisServer;
  let main: Pod;
  let edge: Pod;
  let resources: ResourceHandle[];

  const kubectl = (...args: string[]) => cluster.kubectl.run(args);
  const helm = (args: string[], values?: object) =>
    helmFor(cluster.kubeconfig).run([...args, `--namespace=${SYSTEM}`], values);
  const get = async (...args: string[]) => JSON.parse(await kubectl('get', ...args, '--output=json'));
  const crdNames = async () => (await get('crds')).items.map((crd) => crd.metadata.name);
  const login = () => ({ address: store.address, credentialsSecretRef: { name: 'login' } });
  const release = () => dubboMetadata(['release', `--kubeconfig=${cluster.kubeconfig}`]);
  const isAllowed = async (pod: Pod, question: string) =>
    (await kubectlFor(pod.kubeconfig).attempt(['auth', 'can-i', ...question.split(' ')])).stdout.trim();

  async function startPod(name: string, namespace = SYSTEM) {
    const pod = await runPodOf(cluster, namespace, name);
    pods.push(pod);
    return pod;
  }

  beforeAll(async () => {
    [cluster, store] = await Promise.all([
      startControlPlane({ crds: false, apiserverFlags: audit.apiserverFlags }),
      startRedis({ password: 'opensesame' }),
    ]);
    scenario = await createScenario(cluster.access);
    await kubectl('create', 'namespace', SYSTEM);
    await kubectl('label', 'namespace', SYSTEM, 'pod-security.kubernetes.io/enforce=restricted');
    await scenario.secret('login', { password: 'opensesame' }, SYSTEM);
  });
  afterAll(() => Promise.all([...pods, scenario, store, cluster].map((running) => running?.stop())));

  it('gives an operator that waits, alive but unready, while there are no CRDs', async () => {
    const shard = { namespaces: [scenario.otherNamespace], selector: 'tier=edge' };
    await helm(['install', 'edge', chart], { crds: { enabled: false }, shard });
    edge = await startPod(EDGE);
    await edge.logged('waiting for the CRD');
    expect([await edge.liveness(), await edge.readiness()]).toEqual([200, 503]);
  });

  it('installs in one step, to a default center whose health kubectl shows', async () => {
    expect(await crdNames()).toEqual([]);
    const set = [`metadataReport.address=${store.address}`, 'metadataReport.credentialsSecretRef.name=login'];
    await helm(['install', 'main', chart, ...set.flatMap((value) => ['--set', value])]);
    main = await startPod(MAIN);
    await expect
      .poll(async () => (await cluster.kubectl.attempt(['get', 'metadatacenters', '--no-headers'])).stdout.split(/ +/))
      .toEqual(['default', store.address, 'true', 'True', 'Connected', expect.any(String)]);
    expect([await main.liveness(), await main.readiness()]).toEqual([200, 200]);
  });

  it('has the waiting operator go on once the CRDs are there', async () => {
    await edge.logged('controllers started');
    await expect.poll(edge.readiness).toBe(200);
  });

  it('makes a pod that the restricted Pod Security level admits', async () => {
    const { spec } = (await get('deployment', MAIN, `--namespace=${SYSTEM}`)).spec.template;
    const create = (spec: object) =>
      cluster.kubectl.attempt(
        ['create', '--dry-run=server', '--filename=-'],
        JSON.stringify({ apiVersion: 'v1', kind: 'Pod', metadata: { name: 'trial', namespace: SYSTEM }, spec }),
      );
    expect(await create(spec)).toMatchObject({ status: 0, stderr: '' });
    expect((await create({ ...spec, securityContext: {} })).stderr).toContain('violates PodSecurity "restricted');
  });

  it('grants every permission that the operator uses, and no other', async () => {
    // Both releases keep the center's status, and whichever comes second finds nothing to write. So one has to go.
    await edge.stop('SIGTERM');
    await handleOf(scenario.client, await get('metadatacenter', 'default')).reconcile();
    resources = await Promise.all([
      scenario.definition('shop.Cart'),
      scenario.app('shop'),
      scenario.mapping('shop.Cart', ['shop']),
    ]);
    const [key] = await Promise.all(resources.map(keyOf));
    // The second repair repeats the first one's event, which takes a patch.
    for (const count of [1, 2]) {
      await store.delete(key);
      await expect.poll(() => resources[0].events()).toMatchObject([{ reason: 'Repaired', count }]);
    }
    // Before a removal, it asks whether the CRD is being deleted.
    const passing = await scenario.definition('shop.Passing');
    await passing.ready().then(passing.deleted);
    const granted = permissionsIn(objectsIn(await helm(['get', 'manifest', 'main'])));
    await expect.poll(() => audit.permissionsOf(MAIN)).toEqual({ used: granted, lacked: new Set() });
  });

  it("holds Secrets to the operator's namespace, and writes to its own Lease and center", async () => {
    const secretsIn = (scope: string) => kubectlFor(main.kubeconfig).attempt(['get', 'secrets', scope]);
    expect((await secretsIn(`--namespace=${SYSTEM}`)).stdout).toContain('login');
    for (const scope of [`--namespace=${scenario.namespace}`, '--all-namespaces'])
      expect((await secretsIn(scope)).stderr).toContain('secrets is forbidden');

    expect(await isAllowed(main, `update leases/${MAIN} --namespace=${SYSTEM}`)).toBe('yes');
    expect(await isAllowed(main, `update leases/${EDGE} --namespace=${SYSTEM}`)).toBe('no');
    expect(await isAllowed(main, 'create metadatacenters/other')).toBe('no');
    expect(await isAllowed(edge, 'patch metadatacenters/default')).toBe('no');
  });

  it('upgrades the CRDs, the default center and the plug-ins', async () => {
    const newer = scratchFolder('newer-chart');
    cpSync(chart, newer, { recursive: true });
    const template = join(newer, 'templates/crds/appmetadatas.yaml');
    writeFileSync(template, readFileSync(template, 'utf8').replace('- dam\n', '- dam\n      - newer\n'));
    await kubectl('create', 'configmap', 'plugins', `--namespace=${SYSTEM}`, `--from-file=file.mjs=${fileStorePlugin}`);
    // Values that a template or the kubelet could lose: a zero, a false, and Java's dollar signs.
    const access = [{ namespaces: ['*'], interfaces: ['shop.*', 'a.B$$C', 'a.$(POD_NAMESPACE)'] }];
    const metadataReport = { ...login(), retryTimes: 0, cycleReport: false, access, registry: { address: 'N/A' } };
    await helm(['upgrade', 'main', newer], {
      metadataReport,
      shard: { selector: 'tier!=edge' },
      plugins: { configMap: 'plugins', modules: ['/plugins/file.mjs'] },
    });
    expect((await get('crd', 'appmetadatas.metadata.dubbo.io')).spec.names.shortNames).toEqual(['dam', 'newer']);

    const successor = await startPod(MAIN);
    await successor.logged('standing by');
    expect(await main.stop('SIGTERM')).toBe(0);
    main = successor;
    await main.logged('controllers started');
    expect((await get('metadatacenter', 'default')).spec).toMatchObject(metadataReport);

    const pluggedIn = await scenario.center(`file://${scratchFolder('center')}`);
    await pluggedIn.ready();
    await pluggedIn.deleted();
  });

  it('runs a further release as a shard, with rights in its own namespaces only', async () => {
    const inEdge = { namespace: scenario.otherNamespace, labels: { tier: 'edge' } };
    const mapping = await scenario.mapping('shop.Edge', ['shop'], {}, inEdge);
    await (await scenario.mapping('shop.Sentinel', ['shop'])).ready();
    expect((await mapping.get()).status.observedGeneration).toBe(-1);

    edge = await startPod(EDGE);
    expect(await store.get(await keyOf(mapping))).toBe('shop');
    expect(audit.permissionsOf(EDGE).lacked).toEqual(new Set());
    expect(await isAllowed(edge, `list servicenamemappings --namespace=${scenario.namespace}`)).toBe('no');
    expect(await isAllowed(edge, `get namespaces/${scenario.otherNamespace}`)).toBe('yes');
    expect(await isAllowed(edge, `get namespaces/${scenario.namespace}`)).toBe('no');
  });

  it('renders objects that the API server accepts with every option set', async () => {
    const manifest = await helm(['template', 'full', chart], { ...FULL_VALUES, crds: { enabled: false } });
    const created = await cluster.kubectl.run(['create', '--dry-run=server', '--validate=strict', '-f-'], manifest);
    expect(created).toMatch(/networkpolicy.*poddisruptionbudget.*configmap.*deployment/s);
  });

  it('keeps every resource and record on uninstall, and `release` then lets resources go', async () => {
    const writes = await store.writeCount();
    await helm(['uninstall', 'main', 'edge']);
    await Promise.all([main.stop('SIGTERM'), edge.stop('SIGTERM')]);
    // The pods outlived their rights, so they could not give up their Leases.
    await kubectl('delete', 'leases', MAIN, EDGE, `--namespace=${SYSTEM}`);
    expect(await kubectl('get', 'deployments,clusterroles', '-A', '-l', 'app.kubernetes.io/managed-by=Helm')).toBe('');
    expect((await get('dubbo', '--all-namespaces')).items).toHaveLength(6);

    const doomed = resources.pop()!;
    const key = await keyOf(doomed);
    await doomed.delete();
    expect(await doomed.exists()).toBe(true);
    expect((await release()).stdout.trim().split('\n')).toHaveLength(5);
    expect(await doomed.exists()).toBe(false);
    for (const resource of resources) expect((await resource.get()).metadata.finalizers).toBeUndefined();
    expect([await store.get(key), await store.writeCount()]).toEqual(['shop', writes]);
  });

  it('takes up released resources again on a new install, and rewrites no record', async () => {
    const writes = await store.writeCount();
    await helm(['install', 'main', chart], { metadataReport: login(), crds: { keep: false } });
    main = await startPod(MAIN);
    for (const resource of resources) expect((await resource.reconcile()).metadata.finalizers).toEqual([FINALIZER]);
    expect((await get('metadatacenter', 'default')).spec).not.toHaveProperty('access');
    expect(await store.writeCount()).toBe(writes);
  });

  it('removes the CRDs on uninstall when told not to keep them', async () => {
    await main.stop('SIGTERM');
    await release();
    await helm(['uninstall', 'main']);
    await expect.poll(crdNames, { interval: 500 }).toEqual([]);
  });

  it('has a kustomize base that gives a working operator too', async () => {
    const applied = await cluster.kubectl.attempt(['apply', '--kustomize', inCheckout('deploy')]);
    expect(applied).toMatchObject({ status: 0, stderr: '' });
    await scenario.secret('login', { password: 'opensesame' }, 'dubbo-metadata');
    await (await startPod('dubbo-metadata-operator', 'dubbo-metadata')).logged('controllers started');
    await scenario.center(store.address, { ...login(), default: true });
    expect(await store.get(await keyOf(await scenario.mapping('shop.Plain', ['shop'])))).toBe('shop');
  });
});

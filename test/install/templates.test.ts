import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import manifest from '../../package.json' with { type: 'json' };
import { chartValues } from '../../scripts/chart/values.js';
import { customResourceDefinitions } from '../../src/api/crds.js';
import { lacks } from '../testbed/part.js';
import { scratchFolder } from '../testbed/process.js';
import { chart, FULL_VALUES, helmFor, helmPart, inCheckout, objectsIn, render } from './helm.js';

const ofKind = (objects, kind: string) => objects.filter((object) => object.kind === kind);
const podOf = (objects) => ofKind(objects, 'Deployment')[0].spec.template;
const read = (path: string) => readFileSync(inCheckout(path), 'utf8');

describe.skipIf(lacks(helmPart))("the chart's templates", () => {
  it('pass helm lint, and carry the version of the package', async () => {
    expect(await helmFor().run(['lint', '--strict', chart], FULL_VALUES)).toContain('0 chart(s) failed');
    expect(objectsIn(read('helm/Chart.yaml'))[0]).toMatchObject({
      version: manifest.version,
      appVersion: manifest.version,
    });
    expect(podOf(await render()).spec.containers[0].image).toBe(`dubbo-metadata-operator:${manifest.version}`);
  });

  it('take a tag of digits alone, from --set and as --reuse-values reads it back', async () => {
    const fromFlag = objectsIn(await helmFor().run(['template', chart, '--set', 'image.tag=1234567']));
    for (const objects of [fromFlag, await render({ image: { tag: 1234567 } })])
      expect(podOf(objects).spec.containers[0].image).toBe('dubbo-metadata-operator:1234567');
    // YAML has made 1.1 of 1.10.
    expect((await helmFor().attempt(['template', chart], { image: { tag: 1.1 } })).stderr).toContain('/image/tag');
  });

  it('are the source of the kustomize base', async () => {
    const helmOnly = ['helm.sh/chart', 'app.kubernetes.io/managed-by'];
    const format = (object) => stringify(object, (key, value) => (helmOnly.includes(key) ? undefined : value));
    const header = '# Rendered from the chart by `npx vitest run test/install/templates --update`.\n';
    const base = header + (await render({ crds: { enabled: false } })).map(format).join('---\n');
    await expect(base).toMatchFileSnapshot(inCheckout('deploy/operator/operator.yaml'));
  });

  it("hold the CRDs unchanged, each within client-side apply's limit", async () => {
    const rendered = ofKind(await render(), 'CustomResourceDefinition');
    for (const crd of customResourceDefinitions()) {
      const found = rendered.find(({ metadata }) => metadata.name === crd.metadata.name);
      expect(found.spec).toEqual(crd.spec);
      expect(Buffer.byteLength(JSON.stringify(found))).toBeLessThan(262_144);
    }
  });

  it('read every value that the schema has', () => {
    const files = readdirSync(join(chart, 'templates')).filter((file) => file !== 'crds');
    const text = [...files, 'crds/appmetadatas.yaml'].map((file) => read(`helm/templates/${file}`)).join('');
    // The center's fields pass through as a whole.
    const sections = chartValues.omit({ metadataReport: true, global: true, enabled: true }).shape;
    const names = Object.entries(sections).flatMap(([name, field]) =>
      field.type === 'optional' ? Object.keys(field.unwrap().shape).map((inner) => `${name}.${inner}`) : [name],
    );
    const isRead = (name: string) =>
      [`.Values.${name}`, `"${name}"`, name.replace(/^image\./, ' .')].some((use) => text.includes(use));
    expect(names.filter((name) => !isRead(name))).toEqual([]);
  });

  it('put the options where they belong', async () => {
    const objects = await render({ ...FULL_VALUES, serviceMonitor: { enabled: true, labels: { release: 'p' } } });
    const { metadata, spec } = podOf(objects);
    const { imagePullSecrets, nodeSelector, tolerations, affinity, topologySpreadConstraints } = FULL_VALUES;
    expect(spec).toMatchObject({ imagePullSecrets, nodeSelector, tolerations, affinity, topologySpreadConstraints });
    expect(spec.containers[0]).toMatchObject({
      image: `registry.example.com/operator@${FULL_VALUES.image.digest}`,
      args: expect.arrayContaining(['--metrics-bind-address=:9090', '--health-probe-bind-address=:9091']),
      ports: [
        { name: 'metrics', containerPort: 9090 },
        { name: 'probes', containerPort: 9091 },
      ],
      livenessProbe: { httpGet: { port: 'probes' } },
      readinessProbe: { httpGet: { port: 'probes' } },
      securityContext: { readOnlyRootFilesystem: true },
    });
    for (const object of objects) expect(object.metadata.labels).toMatchObject({ team: 'platform' });
    for (const { subjects } of ofKind(objects, 'RoleBinding')) expect(subjects[0].name).toBe(spec.serviceAccountName);

    const [[service], [monitor]] = [ofKind(objects, 'Service'), ofKind(objects, 'ServiceMonitor')];
    expect(metadata.labels).toMatchObject({ ...service.spec.selector, numeric: '1' });
    expect(service.metadata.labels).toMatchObject(monitor.spec.selector.matchLabels);
    expect(service.spec.ports).toMatchObject([{ name: monitor.spec.endpoints[0].port, targetPort: 'metrics' }]);
    expect(monitor.metadata.labels.release).toBe('p');
  });

  it('keep an empty `access`, which means nobody', async () => {
    const objects = await render({ metadataReport: { address: 'redis://cache', access: [], retryTimes: 1_000_000 } });
    expect(podOf(objects).spec.containers[0].args).toContain('--center-spec={"access":[],"retryTimes":1000000}');
  });

  it('let a shard of namespaces have its rights across the cluster', async () => {
    const objects = await render({ shard: { namespaces: ['a', 'b'] }, rbac: { namespaced: false } });
    expect(ofKind(objects, 'Role').map(({ metadata }) => metadata.namespace)).toEqual(['dubbo-metadata']);
    expect(JSON.stringify(ofKind(objects, 'ClusterRole'))).toContain('servicedefinitions/status');
  });

  it('let viewers read every kind, and editors change neither a center nor a status', async () => {
    const roles = ofKind(await render(), 'ClusterRole');
    const rulesOf = (role: string) =>
      roles.find(({ metadata }) => metadata.labels[`rbac.authorization.k8s.io/aggregate-to-${role}`]).rules;
    const records = ['appmetadatas', 'servicedefinitions', 'servicenamemappings'];
    expect(rulesOf('view')).toMatchObject([
      { resources: [...records, 'metadatacenters'].sort(), verbs: ['get', 'list', 'watch'] },
    ]);
    for (const role of ['edit', 'admin']) expect(rulesOf(role)).toMatchObject([{ resources: records }]);
  });

  it.each([
    [{ address: 'zookeeper://me:hunter2@zk:2181' }, 'metadataReport.address must not hold a password'],
    [{ address: 'redis://:hunter2@cache' }, 'must not hold a password'],
    [{ address: 'nacos://n?namespace=a&PASSWORD=hunter2' }, 'must not hold a password'],
    [{ address: 'nacos://n?a=b;secretKey=hunter2' }, 'must not hold a password'],
    [{ address: 'me:hunter2@zk:2181' }, 'must look like zookeeper://host:2181'],
    [{ address: 'redis://c', parameters: { 'sentinel-password': 'hunter2' } }, 'must not hold "sentinel-password"'],
    [
      { address: 'redis://c', registries: [{ address: 'nacos://me:hunter2@n' }] },
      'registries[0].address must not hold',
    ],
    [{ address: 'redis://c', registry: { address: 'nacos://me:hunter2@n' } }, 'registry.address must not hold a'],
    [{ address: 'redis://c', password: 'hunter2' }, "'password' not allowed"],
    [{ address: 'redis://c', parameters: { version: 1.1 } }, '/metadataReport/parameters/version'],
    [{ address: 'redis://c', retryPeriod: '3 s' }, '/metadataReport/retryPeriod'],
    [{ adress: 'redis://c' }, "'adress' not allowed"],
    [{ group: 'shop' }, 'metadataReport.group needs metadataReport.address'],
  ])('refuse the center %j, and repeat no password', async (metadataReport, message) => {
    const { status, stdout, stderr } = await helmFor().attempt(['template', chart], { metadataReport });
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(stdout + stderr).not.toContain('hunter2');
  });

  it('work in a subchart, with `global` and `enabled`', async () => {
    const parent = scratchFolder('parent-chart');
    cpSync(chart, join(parent, 'charts', manifest.name), { recursive: true });
    const dependencies = [{ name: manifest.name, version: manifest.version, condition: `${manifest.name}.enabled` }];
    const description = { apiVersion: 'v2', name: 'parent', version: '1.0.0', dependencies };
    writeFileSync(join(parent, 'Chart.yaml'), stringify(description));
    const values = { global: { region: 'east' }, [manifest.name]: { enabled: true, replicaCount: 3 } };
    const objects = objectsIn(await helmFor().run(['template', parent], values));
    expect(ofKind(objects, 'Deployment')).toMatchObject([{ spec: { replicas: 3 } }]);
  });

  it.each([
    ['argocd', ({ spec }) => spec.source.helm.valuesObject],
    ['flux', ({ spec }) => spec.values],
  ])('take the values of the %s example', async (tool, valuesOf) => {
    const values = valuesOf(objectsIn(read(`examples/gitops/${tool}/operator.yaml`)).at(-1));
    expect(podOf(await render(values)).spec.containers[0].args).toContain(`--address=${values.metadataReport.address}`);
  });
});

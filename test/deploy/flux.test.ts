import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import { stringify } from 'yaml';
import { inCheckout, objectsIn } from '../install/helm.js';
import { manifest } from '../support/command.js';
import { createScenario, type Scenario } from '../support/scenario.js';
import { contentsOf } from '../support/seeded-center.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';
import { startFlux } from './flux.js';
import { kustomizeController } from './tools.js';

const SHOP = 'examples/gitops/shop';
const DEFINITION = 'org.example.shop.Cart:1.0.0::provider:shop';
const read = (path: string) => readFileSync(inCheckout(path), 'utf8');

// One repository's history. Each test starts where the one before it ended.
describe.skipIf(lacks(...controlPlaneParts, redis, kustomizeController))('the Flux example', () => {
  const [repository] = objectsIn(read('examples/gitops/flux/operator.yaml'));
  const [definition, app, mapping] = objectsIn(read(`${SHOP}/metadata.yaml`));
  let kustomization = read(`${SHOP}/kustomization.yaml`);
  let scenario: Scenario;
  let store: RedisServer;
  let flux: Awaited<ReturnType<typeof startFlux>>;

  const commit = (...objects: object[]) =>
    flux.commit(repository.metadata.name, 'shop-metadata', {
      [`${SHOP}/kustomization.yaml`]: kustomization,
      [`${SHOP}/metadata.yaml`]: objects.map((object) => stringify(object)).join('---\n'),
    });
  async function resources() {
    const kinds = 'servicedefinitions,appmetadatas,servicenamemappings';
    return JSON.parse(await scenario.kubectl.run(['get', kinds, '--namespace=shop', '--output=json'])).items;
  }
  const onlyRemain = (...objects) =>
    expect
      .poll(async () => (await resources()).map(({ metadata }) => metadata.name), { interval: 2000 })
      .toEqual(objects.map(({ metadata }) => metadata.name));

  beforeAll(async () => {
    const cluster = inject('cluster');
    [scenario, store, flux] = await Promise.all([createScenario(cluster), startRedis(), startFlux(cluster)]);
    await scenario.center(store.address, { default: true });
    await scenario.startOperator({ namespaces: ['shop'] });
    await scenario.kubectl.run(['apply', '-f', '-'], JSON.stringify(repository));
    await scenario.kubectl.run(['apply', '-f', inCheckout('examples/gitops/flux/shop.yaml')]);
  });
  afterAll(() => Promise.all([flux?.stop(), scenario?.stop(), store?.stop()]));

  it('syncs at its first attempt, and is Ready only once the center holds every record', async () => {
    await commit(definition, app, mapping);
    expect(await store.keys()).toHaveLength(3);
    expect(flux.log()).not.toContain('Reconciliation failed');
  });

  it('changes no resource when it syncs again', async () => {
    const before = await resources();
    await commit(definition, app, mapping);
    expect(await resources()).toEqual(before);
  });

  it('is Ready on an edit only once the center holds it', async () => {
    definition.spec.parameters.timeout = 5000;
    await commit(definition, app, mapping);
    expect(await store.get(DEFINITION)).toContain('"timeout":"5000"');
  });

  it('renames every resource and edits one, with that edit as the only write', async () => {
    const writes = await store.writeCount();
    for (const { metadata } of [definition, app, mapping]) metadata.name += '-renamed';
    definition.spec.parameters.timeout = 7000;
    await commit(definition, app, mapping);
    await onlyRemain(definition, app, mapping);
    expect([await store.get(DEFINITION), await store.writeCount()]).toEqual([
      expect.stringContaining('"timeout":"7000"'),
      writes + 1,
    ]);
  });

  it('removes the records of what it prunes, and no other', async () => {
    await commit(definition);
    await onlyRemain(definition);
    expect(await store.keys()).toEqual([DEFINITION]);
  });

  it("removes no record when it prunes a center together with its records, even without the example's annotations", async () => {
    kustomization = 'resources: [metadata.yaml]';
    const labels = { scenario: scenario.namespace };
    const center = manifest('MetadataCenter', 'from-git', { address: store.address, group: 'from-git' }, { labels });
    const inCenter = [1, 2, 3].flatMap((number) => {
      const [interfaceName, application, centers] = [`pruned.Api${number}`, `pruned-${number}`, ['from-git']];
      return [
        manifest('ServiceDefinition', application, { interfaceName, application, centers }),
        manifest('AppMetadata', application, {
          application,
          services: [{ name: interfaceName, protocol: 'tri' }],
          centers,
        }),
        manifest('ServiceNameMapping', application, { interfaceName, applicationNames: [application], centers }),
      ];
    });
    await commit(definition, center, ...inCenter);
    const before = await contentsOf(store);
    expect(Object.keys(before)).toHaveLength(1 + inCenter.length);

    await commit(definition);
    await onlyRemain(definition);
    expect(await contentsOf(store)).toEqual(before);
  });
});

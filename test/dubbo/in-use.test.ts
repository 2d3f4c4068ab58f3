import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import { breaking } from '../../src/index.js';
import { dubboMetadata, folderWith, manifest } from '../support/command.js';
import { instanceNode, policyFor } from '../support/live-registry.js';
import { untilTestEnds } from '../support/operator-suite.js';
import { createScenario, type Scenario } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { type Dubbo, dubboReleases, GREETER, startDubbo } from '../testbed/dubbo.js';
import { startNacos } from '../testbed/nacos/index.js';
import { lacks } from '../testbed/part.js';
import type { StoreServer } from '../testbed/store-server.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';
import { itPrunesBesideProviders } from './set-ups.js';

describe.skipIf(lacks(...controlPlaneParts, zookeeper, dubboReleases['3.3.7']))('with real providers', () => {
  let dubbo: Dubbo;
  let scenario: Scenario;
  /** A second registry. */
  let other: StoreServer;
  beforeAll(async () => {
    [dubbo, scenario, other] = await Promise.all([startDubbo(), createScenario(inject('cluster')), startNacos()]);
    await scenario.startOperator();
  });
  afterAll(() => Promise.all([dubbo?.stop(), scenario?.stop(), other?.stop()]));

  describe.each([
    ['ZooKeeper', startZooKeeper],
    ['Nacos', startNacos],
  ])('on %s', (name, start: () => Promise<StoreServer>) => {
    let server: StoreServer;
    let policy: object;
    const run = (...args: string[]) =>
      dubboMetadata([...args, '--address', server.address, '-o', 'json'], { cwd: folderWith({}) });
    const findings = async () => (await run('doctor')).json().findings;

    beforeAll(async () => {
      server = await start();
      policy = await policyFor(scenario, server);
    });
    afterAll(() => server?.stop());

    it('doctor agrees with a consumer, and prune takes only the revision that a release left behind', async () => {
      const settings = { application: 'shop', registry: server.address };
      const previous = await dubbo.provider(settings);
      await previous.stop();
      const current = await untilTestEnds(dubbo.provider({ ...settings, registerMode: 'all' }));
      await expect
        .poll(findings)
        .toMatchObject([{ code: 'UnusedRevisions', keys: [expect.stringContaining(previous.revision!)] }]);
      expect((await run('prune', '--yes', '--grace-period=0s')).json().summary).toEqual({ Removed: 1 });
      expect(await findings()).toEqual([]);

      const { verdict, steps, interfaceLevelProviders } = (
        await run('doctor', '--interface', GREETER.interfaceName)
      ).json();
      expect([verdict, interfaceLevelProviders]).toEqual(['found', [`${current.host}:${current.ports.tri}`]]);
      const consumer = await dubbo.consumer({ application: 'before', registry: server.address });
      await expect.poll(() => consumer.call('world')).toContain('world');
      await consumer.stop();

      await server.delete(steps[0].keys[0]);
      expect(await findings()).toMatchObject([{ code: 'MissingName', application: 'shop', keys: steps[0].keys }]);
      const late = await untilTestEnds(dubbo.consumer({ application: 'after', registry: server.address }));
      await expect(late.call('world')).rejects.toThrow('No provider available');
    });

    it('the operator holds a revision and the names of all three kinds of provider until each stops', async () => {
      const registry = server.address;
      const providers = {
        classic: await dubbo.provider({
          application: 'classic',
          registry,
          registerMode: 'interface',
          metadataType: 'local',
        }),
        local: await dubbo.provider({ application: 'local', registry, metadataType: 'local' }),
        remote: await dubbo.provider({ application: 'remote', registry, reports: false }),
      };
      const { host, ports, revision } = providers.remote;
      const services = [{ name: GREETER.interfaceName, protocol: 'tri' }];
      const app = await scenario.app('remote', { ...policy, revision, services });
      const mapping = await scenario.mapping(GREETER.interfaceName, Object.keys(providers), policy);
      await Promise.all([app.ready(), mapping.ready()]);
      await expect.poll(async () => (await findings()).filter(({ code }) => code === 'IdleName')).toEqual([]);
      if (name === 'ZooKeeper') {
        const imitation = instanceNode({ application: 'remote', revision }, host, ports.tri);
        expect(JSON.parse((await server.get(`/services/remote/${imitation.id}`))!)).toMatchObject(imitation);
      }

      await Promise.all([app.delete(), mapping.delete()]);
      await app.shows('Reconciling', 'InUse');
      expect((await app.get()).status.held).toMatchObject([{ subject: revision, instances: [`${host}:${ports.tri}`] }]);
      const running = Object.entries(providers);
      while (running.length > 0) {
        const held = running.map(([subject, { host, ports }]) => ({ subject, instances: [`${host}:${ports.tri}`] }));
        await expect.poll(async () => (await mapping.get()).status.held).toMatchObject(held);
        await running.pop()![1].stop();
      }
      await Promise.all([app.gone(), mapping.gone()]);
    });

    itPrunesBesideProviders(name, () => ({ dubbo, server, other }));

    it("breaking compares with a provider's own definition, and marks a consumer as alive until it stops", async () => {
      // Without these, a consumer leaves no trace on Nacos.
      const registry = `${server.address}?register-consumer-url=true&report-consumer-definition=true`;
      // Dubbo's default, which the test bed turns off.
      const service = { ...GREETER, version: '9', parameters: { 'migration.step': 'APPLICATION_FIRST' } };
      await untilTestEnds(dubbo.provider({ application: 'greeter', registry, services: [service] }));
      const consumer = await dubbo.consumer({ application: 'web', registry, services: [service] });
      const spec = { interfaceName: GREETER.interfaceName, version: '9', application: 'greeter' };
      const edited = manifest('ServiceDefinition', 'greeter', { ...spec, methods: [{ name: 'hello' }] });
      const sources = [folderWith({ 'greeter.json': JSON.stringify(edited) })];
      const gravest = async () => (await breaking({ sources, center: server.address })).findings[0];

      const hit = (alive: boolean) => ({ rule: 'method-removed', consumers: [{ application: 'web', alive }] });
      await expect.poll(gravest).toMatchObject(hit(true));
      await consumer.stop();
      await expect.poll(gravest).toMatchObject(hit(false));
    });
  });
});

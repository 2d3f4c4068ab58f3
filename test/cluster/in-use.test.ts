import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import { ANNOTATIONS } from '../../src/api/group.js';
import { type LiveServer, policyFor, startLiveNacos, startLiveZooKeeper } from '../support/live-registry.js';
import type { OperatorProcess } from '../support/operator-process.js';
import { ownScenario } from '../support/operator-suite.js';
import type { ResourceHandle } from '../support/resource-handle.js';
import { createScenario, keyOf, type Scenario } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { startNacosSimulator } from '../testbed/nacos/index.js';
import { lacks } from '../testbed/part.js';
import { startProxy } from '../testbed/proxy.js';
import { redis, startRedis } from '../testbed/redis.js';
import type { StoreServer } from '../testbed/store-server.js';
import { zookeeper } from '../testbed/zookeeper.js';

const heldBy = async (resource: ResourceHandle) =>
  (await resource.until('to hold something', ({ status }) => status.held)).status.held;

describe.skipIf(lacks(...controlPlaneParts, zookeeper, redis))('what is in use', () => {
  let scenario: Scenario;
  let operator: OperatorProcess;
  const servers = {} as { zookeeper: LiveServer; nacos: LiveServer; redis: StoreServer };

  const removalsOf = (key: string) =>
    operator
      .output()
      .split('\n')
      .flatMap((line) => (line.includes(`"key":"${key}"`) && line.endsWith('"removed"}') ? JSON.parse(line) : []));
  const centerOn = (server: StoreServer, spec?: object) => policyFor(scenario, server, spec);

  beforeAll(async () => {
    [scenario, servers.zookeeper, servers.nacos, servers.redis] = await Promise.all([
      createScenario(inject('cluster')),
      startLiveZooKeeper(),
      startLiveNacos(),
      startRedis(),
    ]);
    operator = await scenario.startOperator();
  });
  afterAll(() => Promise.all([scenario?.stop(), ...Object.values(servers).map((server) => server.stop())]));

  describe.each(['zookeeper', 'nacos'] as const)('on %s', (scheme) => {
    let server: LiveServer;
    let policy: object;
    const names = async (key: string) => (await server.get(key))?.split(',').filter(Boolean) ?? [];
    beforeAll(async () => void (policy = await centerOn((server = servers[scheme]))));

    it('keeps an advertised revision past the history limit, stays Ready, and removes it after its instances', async () => {
      const app = await scenario.app('rolling', { ...policy, revision: 'r1', revisionHistoryLimit: 0 });
      const key = await keyOf(app);
      const old = { application: 'rolling', revision: 'r1' };
      const [first, second] = [await server.instance(old), await server.instance(old)];
      await app.edit({ revision: 'r2' });
      const unused = await keyOf(app);
      await app.edit({ revision: 'r3' });
      await app.ready();
      await expect.poll(() => server.get(unused)).toBeUndefined();
      const instances = [first.address, second.address];
      expect(await heldBy(app)).toMatchObject([{ key, subject: 'r1', reason: 'InUse', instances }]);

      await first.leave();
      await expect.poll(() => heldBy(app)).toMatchObject([{ instances: [second.address] }]);
      expect(await server.get(key)).toContain('"r1"');
      await second.leave();
      await app.until('to hold nothing', ({ status }) => !status.held);
      expect([await server.get(key), await app.events()]).toEqual([undefined, []]);
      await expect
        .poll(() => removalsOf(key))
        .toMatchObject([
          {
            level: 'info',
            resource: expect.stringContaining(app.name),
            evidence: expect.stringContaining('no instance'),
          },
        ]);
    });

    it('keeps a deleted resource, its revision and its mapping name until the instance has gone', async () => {
      const app = await scenario.app('leaving', { ...policy, revision: 'r1', registerMappings: true });
      await app.ready();
      const instance = await server.instance({ application: 'leaving', revision: 'r1' });
      await app.delete();
      expect((await app.shows('Reconciling', 'InUse')).message).toContain(instance.address);
      const held = await heldBy(app);
      expect(held.map(({ subject }) => subject)).toEqual(['r1', 'leaving']);
      expect([await server.get(held[0].key), await names(held[1].key)]).toEqual([expect.any(String), ['leaving']]);

      await instance.leave();
      await app.gone();
      expect([await server.get(held[0].key), await names(held[1].key)]).toEqual([undefined, []]);
    });

    it('keeps only the names that serve the interface, or may, until the annotation overrides', async () => {
      const applicationNames = ['classic', 'idle', 'local', 'moved-on'];
      const mapping = await scenario.mapping('mixed.Api', applicationNames, policy);
      const key = await keyOf(mapping);
      await (await scenario.app('moved-on', { ...policy, revision: 'r1' })).ready();
      await server.instance({ application: 'moved-on', revision: 'r1' });
      await server.instance({ application: 'local', revision: 'r1', storage: 'local' });
      await server.provider('mixed.Api', 'classic');
      await mapping.delete();
      expect((await heldBy(mapping)).map(({ message }) => message)).toEqual([
        expect.stringMatching(/^classic serves mixed.Api at /),
        expect.stringMatching(/^local may serve mixed.Api at .*its metadata is local/),
      ]);
      expect(await names(key)).toEqual(['classic', 'local']);

      await mapping.annotate({ [ANNOTATIONS.forceRemoval]: 'true' });
      await mapping.gone();
      expect(await names(key)).toEqual([]);
      await expect
        .poll(() => removalsOf(key).map(({ name, evidence }) => `${name}: ${evidence}`))
        .toEqual([
          'idle: idle has no instance and no provider in the registry',
          'moved-on: moved-on runs only revision r1, without the interface',
          'classic: the removal is forced',
          'local: the removal is forced',
        ]);
    });

    it('does not let an exclusive mapping evict a live provider', async () => {
      const mapping = await scenario.mapping('only.Api', ['ours'], { ...policy, exclusive: true });
      const key = await keyOf(mapping);
      const provider = await server.provider('only.Api', 'stranger');
      await server.put(key, 'ours,stranger,dead');
      expect(await heldBy(mapping)).toMatchObject([{ subject: 'stranger', instances: [provider.address] }]);
      await expect.poll(() => names(key)).toEqual(['ours', 'stranger']);
      await provider.leave();
      await expect.poll(() => names(key)).toEqual(['ours']);
    });

    it('keeps a revision while its application has providers and no instance that can be seen', async () => {
      const app = await scenario.app('hidden', policy);
      await app.ready();
      const provider = await server.provider('any.Api', 'hidden');
      await app.delete();
      expect((await app.shows('Reconciling', 'InUse')).message).toContain('no instance is seen');
      await provider.leave();
      await app.gone();
    });

    it.each([undefined, 'east', 'other'])(
      'finds instances in the group %s of a center whose group is east',
      async (group) => {
        const application = `grouped-${group}`;
        const app = await scenario.app(application, { ...(await centerOn(server, { group: 'east' })), revision: 'r1' });
        await app.ready();
        await server.instance({ application, revision: 'r1', group });
        await app.delete();
        await app.shows('Reconciling', 'InUse');
      },
    );
  });

  it('holds everything while a separate registry cannot be read, and goes on writing', async () => {
    const proxy = await startProxy(servers.zookeeper.port);
    onTestFinished(() => proxy.stop());
    const policy = await centerOn(servers.redis, { registry: { address: `zookeeper://127.0.0.1:${proxy.port}` } });
    const app = await scenario.app('cut-off', policy);
    const key = await keyOf(app);
    proxy.refuse();
    await app.delete();
    expect((await app.shows('Reconciling', 'RegistryUnreachable')).message).toContain(`127.0.0.1:${proxy.port}`);
    await (await scenario.app('meanwhile', policy)).ready();
    expect(await servers.redis.get(key)).toBeDefined();
    proxy.heal();
    await app.gone();
    expect(await servers.redis.get(key)).toBeUndefined();
  });

  it('does not believe a Nacos that has just restarted and forgotten its instances', async () => {
    const nacos = await startLiveNacos(startNacosSimulator);
    onTestFinished(() => nacos.stop());
    // Instances get ten retry periods, which this test never uses up.
    const app = await scenario.app('patient', { ...(await centerOn(nacos, { retryPeriod: '6s' })), revision: 'r1' });
    const key = await keyOf(app);
    await nacos.instance({ application: 'patient', revision: 'r1' });
    await app.delete();
    await app.shows('Reconciling', 'InUse');
    await nacos.kill();
    await app.shows('Reconciling', 'CenterUnreachable');
    await nacos.restart();
    await app.until('to distrust the registry', ({ status }) => status.held?.[0].message.includes('just come back'));
    expect(await nacos.get(key)).toBeDefined();
  });

  it('lets a held resource go, and leaves its record, when its policy becomes Retain', async () => {
    const app = await scenario.app('retained', { ...(await centerOn(servers.zookeeper)), revision: 'r1' });
    const key = await keyOf(app);
    await servers.zookeeper.instance({ application: 'retained', revision: 'r1' });
    await app.delete();
    await app.shows('Reconciling', 'InUse');
    await app.edit({ deletionPolicy: 'Retain' });
    await app.gone();
    expect(await servers.zookeeper.get(key)).toBeDefined();
  });

  it('removes at once where there is no registry', async () => {
    await servers.zookeeper.instance({ application: 'unguarded', revision: 'r1' });
    for (const [server, spec] of [[servers.redis], [servers.zookeeper, { registry: { address: 'N/A' } }]] as const) {
      const app = await scenario.app('unguarded', { ...(await centerOn(server, spec)), revision: 'r1' });
      const key = await keyOf(app);
      await app.deleted();
      expect(await server.get(key)).toBeUndefined();
    }
  });

  it.each([
    [{ address: 'kubernetes://127.0.0.1:1' }, 'kubernetes:// registry cannot be read'],
    [{ address: 'nacos://127.0.0.1:1', credentialsSecretRef: { name: 'absent' } }, 'the Secret absent'],
  ])('writes, and holds removals, beside the registry %j', async (registry, words) => {
    const center = await scenario.center(servers.redis.address, { registries: [registry] });
    const app = await scenario.app('unchecked', { centers: [center.name] });
    await app.ready();
    await app.delete();
    expect((await app.shows('Reconciling', 'RegistryUnreachable')).message).toContain(words);
    await center.edit({ registries: null });
    await app.gone();
  });

  it('counts an instance in any of its registries', async () => {
    const registries = [{ address: servers.zookeeper.address }];
    const app = await scenario.app('twofold', { ...(await centerOn(servers.nacos, { registries })), revision: 'r1' });
    await app.ready();
    const instances = await Promise.all(
      [servers.zookeeper, servers.nacos].map((server) => server.instance({ application: 'twofold', revision: 'r1' })),
    );
    await app.delete();
    expect(await heldBy(app)).toMatchObject([{ instances: instances.map(({ address }) => address).sort() }]);
  });

  it('waits out the grace period for what it has seen, also as a new leader, and not for what it never has', async () => {
    const [own, server] = [await ownScenario(), servers.zookeeper];
    const first = await own.startOperator();
    const policy = await policyFor(own, server, { removalGracePeriod: '1h' });
    const declare = (name: string) => own.app(name, { ...policy, revision: 'r1', registerMappings: true });
    // It is there before the operator's first look, which comes with the first resource.
    const instance = await server.instance({ application: 'flapping', revision: 'r1' });
    const [app, unseen] = [await declare('flapping'), await declare('unseen')];
    const key = await keyOf(app);
    await unseen.ready();
    await unseen.deleted();

    await instance.leave();
    await app.delete();
    await app.shows('Reconciling', 'RecentlyInUse');
    expect(await heldBy(app)).toMatchObject([{ subject: 'r1' }, { subject: 'flapping' }]);

    await first.stop();
    await own.startOperator();
    const later = await declare('later');
    await later.ready();
    await later.deleted();
    await app.shows('Reconciling', 'RecentlyInUse');
    expect(await server.get(key)).toBeDefined();
  });
});

import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import { addCenter } from '../support/add-center.js';
import type { OperatorProcess } from '../support/operator-process.js';
import { createScenario, keyOf, type Scenario } from '../support/scenario.js';
import { conditionOf } from '../support/status-rules.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { startNacos, startNacosSimulator, withParameters } from '../testbed/nacos/index.js';
import { lacks } from '../testbed/part.js';
import { redis, startRedis } from '../testbed/redis.js';
import { rnacos, startRnacos } from '../testbed/rnacos.js';
import type { StoreServer } from '../testbed/store-server.js';
import { operatorBehaviour } from './store-behaviour.js';

describe.skipIf(lacks(...controlPlaneParts))('the operator on Nacos', () => {
  operatorBehaviour('nacos', startNacos);
});

describe.skipIf(lacks(...controlPlaneParts))("the operator and Nacos's own ways", () => {
  let scenario: Scenario;
  let operator: OperatorProcess;

  beforeAll(async () => {
    scenario = await createScenario(inject('cluster'));
    operator = await scenario.startOperator();
  });
  afterAll(() => scenario?.stop());

  /** A server for one test, with a center that `there` names. */
  async function serve<Server extends StoreServer>(starting: Promise<Server>) {
    const server = await starting;
    const center = await addCenter(scenario, server.address).catch(async (error) => {
      await server.stop();
      throw error;
    });
    onTestFinished(() => center.deleted().finally(server.stop));
    return { server, center, there: { centers: [center.name] } };
  }

  it.skipIf(lacks(redis))('fails a name that Nacos cannot hold, for that resource and that center only', async () => {
    const [nacos, other] = await Promise.all([serve(startNacos()), serve(startRedis())]);
    const centers = [nacos.center.name, other.center.name];
    const refused = await scenario.definition('named.Api', { group: '华东', centers });
    const neighbour = await scenario.definition('named.Api', { group: 'east', centers });

    const stateIn = (object, { name }) => object.status.centers?.find((center) => center.name === name)?.state;
    const object = await refused.until(
      'to settle in both centers',
      (seen) => stateIn(seen, nacos.center) === 'InvalidKey' && stateIn(seen, other.center) === 'Synced',
    );
    expect(conditionOf(object, 'Stalled')).toMatchObject({
      reason: 'InvalidKey',
      message: expect.stringContaining('cannot be a Nacos dataId; use a name of ASCII letters'),
    });
    await neighbour.ready();
    expect(await nacos.server.keys()).toEqual(['dubbo/named.Api::east:provider:shop']);
    expect(await other.server.keys()).toHaveLength(2);

    await refused.deleted();
    expect(await other.server.keys()).toEqual(['named.Api::east:provider:shop']);
  });

  it.skipIf(lacks(rnacos))(
    'writes no mapping to a server without compare-and-set until the center opts in',
    async () => {
      const { server, center, there } = await serve(startRnacos());
      await server.put('mapping/unsound.Api', 'theirs');
      const mapping = await scenario.mapping('unsound.Api', ['ours'], there);
      const others = [await scenario.definition('unsound.Api', there), await scenario.app('unsound', there)];

      expect((await mapping.shows('Stalled', 'CasUnsupported')).message).toContain('set mapping-writes=verify');
      for (const resource of others) expect(await server.get(await keyOf(resource))).toContain('unsound.Api');
      expect(await server.get('mapping/unsound.Api')).toBe('theirs');

      await center.edit({ address: withParameters(server.address, 'mapping-writes=verify') });
      expect(await server.get(await keyOf(mapping))).toBe('theirs,ours');
      await mapping.deleted();
      expect(await server.get('mapping/unsound.Api')).toBe('theirs');
    },
  );

  it('reports a record that refuses every conditional write, and resumes after the mend that it names', async () => {
    const { server, there } = await serve(startNacosSimulator({ version: '3.0.3' }));
    await server.put('mapping/stuck.Api', 'theirs');
    server.configs.stuck.add('/mapping/stuck.Api');
    const mapping = await scenario.mapping('stuck.Api', ['ours'], there);

    expect((await mapping.shows('Stalled', 'CasStuck')).message).toContain('publish its content again, unchanged');
    await (await scenario.mapping('free.Api', ['ours'], there)).ready();
    expect(await server.get('mapping/stuck.Api')).toBe('theirs');

    // Nacos announces no unchanged content, so left alone the operator would notice only at its next try, a minute on.
    await server.put('mapping/stuck.Api', 'theirs');
    await mapping.reconcile();
    expect(await server.get(await keyOf(mapping))).toBe('theirs,ours');
  });

  it("signs with a Secret's access key, and warns of a display name until a namespace has that id", async () => {
    const namespaces: Record<string, string> = { '7f3a': 'prod' };
    const server = await startNacosSimulator({ namespaces, accessKey: { id: 'LTAI-example', secret: 'hunter2' } });
    await scenario.secret('mse', { accessKey: 'LTAI-example', secretKey: 'hunter2\n' });
    const spec = { credentialsSecretRef: { name: 'mse' }, retryPeriod: '50ms' };
    const center = await scenario.center(`${server.address}?namespace=prod`, spec);
    onTestFinished(() => center.deleted().finally(server.stop));

    expect(await center.shows('Ready', 'Connected')).toMatchObject({
      status: 'True',
      message: expect.stringMatching(/UnknownNamespace: .* set namespace to "7f3a"/),
    });
    await (await scenario.mapping('signed.Api', ['ours'], { centers: [center.name] })).ready();
    expect([...server.configs.database.keys()]).toEqual(['prod/mapping/signed.Api']);

    namespaces.prod = 'Production';
    await center.until('to drop its warning', (seen) => conditionOf(seen, 'Ready')?.message === 'the center answers');
  });

  it('takes a lagging read neither for drift nor for a reason to write again', async () => {
    const { server, center, there } = await serve(startNacosSimulator());
    const asked = (request: string) => server.requests[request] ?? 0;

    /** Makes a change of two writes, and has the operator read the old values many times before it sees them. */
    async function whileLagging<Result>(change: () => Promise<Result>) {
      const [writes, release] = [await server.writeCount(), server.configs.holdCache()];
      const result = await change();
      await expect.poll(server.writeCount).toBe(writes + 2);
      const reads = () => asked('ConfigQueryRequest') + asked('ConfigBatchListenRequest');
      const before = reads();
      await expect.poll(reads).toBeGreaterThan(before + 15);
      release();
      return result;
    }

    const [definition, mapping] = await whileLagging(() =>
      Promise.all([scenario.definition('lag.Api', there), scenario.mapping('lag.Api', ['first'], there)]),
    );
    await Promise.all([definition.ready(), mapping.ready()]);
    await whileLagging(() =>
      Promise.all([definition.edit({ parameters: { timeout: 1 } }), mapping.edit({ applicationNames: ['second'] })]),
    );
    await Promise.all([definition, mapping].map((resource) => resource.ready().then(resource.reconcile)));

    expect([await server.writeCount(), asked('ConfigPublishRequest')]).toEqual([4, 4]);
    expect(await operator.metric('dubbo_metadata_store_writes_total', { center: center.name })).toBe(4);
    expect([...(await definition.events()), ...(await mapping.events())]).toEqual([]);
  });
});

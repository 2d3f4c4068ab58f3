import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import { addCenter } from '../support/add-center.js';
import { createScenario, keyOf, type Scenario } from '../support/scenario.js';
import { conditionOf } from '../support/status-rules.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { startRedis, redis } from '../testbed/redis.js';
import { operatorBehaviour } from './store-behaviour.js';

describe.skipIf(lacks(...controlPlaneParts, redis))('the operator on Redis', () => {
  operatorBehaviour('redis', startRedis);
});

describe.skipIf(lacks(...controlPlaneParts, redis))("the operator and Redis's own ways", () => {
  let scenario: Scenario;
  beforeAll(async () => {
    scenario = await createScenario(inject('cluster'));
    await scenario.startOperator();
  });
  afterAll(() => scenario?.stop());

  async function serve() {
    const server = await startRedis({ config: ['appendonly no', 'maxmemory-policy allkeys-lru'] });
    const center = await addCenter(scenario, server.address, { retryPeriod: '200ms' });
    onTestFinished(() => center.deleted().finally(server.stop));
    return { server, center, there: { centers: [center.name] } };
  }

  it("clears a provider's expiry however often it comes back, keeping its text, and calls that no drift", async () => {
    const { server, there } = await serve();
    const definition = await scenario.definition('expiring.Api', there);
    const key = await keyOf(definition);
    const theirs = ` ${await server.get(key)}`;
    for (let restarts = 0; restarts < 8; restarts++) {
      await server.call('SET', key, theirs, 'EX', 48 * 3600);
      await expect.poll(() => server.call('TTL', key)).toBe(-1);
    }
    expect([await server.get(key), await definition.events()]).toEqual([theirs, []]);
  });

  it('calls no evicted record Ready on a Redis that is too small, and resumes when it has room', async () => {
    const { server, center, there } = await serve();
    await (await scenario.definition('first.Api', there)).ready();
    const [, used] = /used_memory:(\d+)/.exec(String(await server.call('INFO', 'memory')))!;
    await server.call('CONFIG', 'SET', 'maxmemory', Number(used) + 600_000);
    const parameters = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`p${index}`, 'x'.repeat(1000)]));
    const resources = await Promise.all(
      Array.from({ length: 24 }, (_, index) => scenario.definition(`large.Api${index}`, { ...there, parameters })),
    );

    const states = () =>
      Promise.all(
        resources.map(async (resource, index) => {
          const { status, message = '' } = conditionOf(await resource.get(), 'Ready') ?? {};
          const isStored = (await server.call('EXISTS', `large.Api${index}:::provider:shop`)) === 1;
          if (isStored) return status === 'True' ? 'stored and Ready' : 'unsettled';
          return message.includes('too small') ? 'evicted, and says so' : 'unsettled';
        }),
      ).then((all) => [...new Set(all)].sort());
    // Buffers count towards the limit too, so a burst of writes may leave no record at all.
    const notReady = async () => (await states()).filter((state) => state !== 'stored and Ready');
    await expect.poll(notReady, { interval: 300 }).toEqual(['evicted, and says so']);
    await center.until('to warn', (seen) => conditionOf(seen, 'Ready')?.message.includes('KeysEvicted'));

    await server.call('CONFIG', 'SET', 'maxmemory', '100mb');
    await expect.poll(states, { interval: 300 }).toEqual(['stored and Ready']);
  });
});

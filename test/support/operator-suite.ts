import { afterAll, beforeAll, describe, inject, onTestFinished } from 'vitest';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { startProxy } from '../testbed/proxy.js';
import { type RedisOptions, redis, startRedis } from '../testbed/redis.js';
import { startApiGate } from './api-gate.js';
import type { OperatorProcess } from './operator-process.js';
import { createScenario, type Scenario } from './scenario.js';

/** For what does not depend on the store. Redis stands for all three, as the quickest to start. */
export const describeOnCluster = describe.skipIf(lacks(...controlPlaneParts, redis));

/** Stops a server when the test ends. */
export async function untilTestEnds<Server extends { stop(): unknown }>(starting: Promise<Server>) {
  const server = await starting;
  onTestFinished(async () => void (await server.stop()));
  return server;
}

export const ownScenario = () => untilTestEnds(createScenario(inject('cluster')));
export const ownRedis = (options?: RedisOptions) => untilTestEnds(startRedis(options));
export const ownGate = () => untilTestEnds(startApiGate(inject('cluster')));

/** A Redis whose `address` leads through a fault proxy. */
export async function ownFaultyRedis() {
  const store = await ownRedis();
  const proxy = await untilTestEnds(startProxy(store.port));
  return { ...store, proxy, address: `redis://127.0.0.1:${proxy.port}` };
}

/** One operator for a whole suite, with a Redis as its default center. Filled in before the first test. */
export function sharedOperator() {
  const shared = {} as { scenario: Scenario; store: Awaited<ReturnType<typeof startRedis>>; operator: OperatorProcess };
  beforeAll(async () => {
    [shared.scenario, shared.store] = await Promise.all([createScenario(inject('cluster')), startRedis()]);
    await shared.scenario.center(shared.store.address, { default: true, cycleReport: false });
    shared.operator = await shared.scenario.startOperator();
  });
  afterAll(() => Promise.all([shared.scenario?.stop(), shared.store?.stop()]));
  return shared;
}

import { afterAll, afterEach, beforeAll, inject } from 'vitest';
import { addCenter } from '../support/add-center.js';
import { handleOf } from '../support/resource-handle.js';
import { createScenario, type Scenario } from '../support/scenario.js';
import type { OperatorProcess } from '../support/operator-process.js';
import { type Dubbo, type DubboVersion, startDubbo } from '../testbed/dubbo.js';
import type { StoreServer } from '../testbed/store-server.js';

/** An operator and two JVMs of one release, shared by the suites of every store. */
export function useRig(release: DubboVersion) {
  const rig = {} as { scenario: Scenario; operator: OperatorProcess; providers: Dubbo; others: Dubbo };
  beforeAll(async () => {
    rig.scenario = await createScenario(inject('cluster'));
    [rig.operator, rig.providers, rig.others] = await Promise.all([
      rig.scenario.startOperator(),
      startDubbo(release),
      startDubbo(release),
    ]);
  });
  afterAll(() => Promise.all([rig.scenario, rig.providers, rig.others].map((each) => each?.stop())));
  return rig;
}

export type Rig = ReturnType<typeof useRig>;

type Start = () => Promise<StoreServer>;

/** A store for one suite: the rig's only default center, and the registry unless there is another. Each test finds it empty. */
export function useCenter(rig: Rig, start: Start, startRegistry?: Start) {
  let registry: StoreServer | undefined;
  const running: { stop(): Promise<void> }[] = [];
  let resource: Awaited<ReturnType<Scenario['center']>>;
  const kubectl = (args: string[], input?: string) =>
    rig.scenario.kubectl.run([`--namespace=${rig.scenario.namespace}`, ...args], input);

  const center = {
    store: undefined as unknown as StoreServer,
    addresses: () => ({ center: center.store.address, registry: (registry ?? center.store).address }),

    /** `kubectl apply`, and a wait until all are Ready. */
    async apply(...manifests: object[]) {
      const output = await kubectl(['apply', '-f', '-', '-o', 'json'], JSON.stringify(listOf(manifests)));
      const applied = JSON.parse(output);
      const handles = (applied.items ?? [applied]).map((object) => handleOf(rig.scenario.client, object));
      await Promise.all(handles.map((handle) => handle.ready()));
      return handles as ReturnType<typeof handleOf>[];
    },

    /** A provider or consumer that goes at the end of the test, if not before. */
    async keep<Application extends (typeof running)[number]>(starting: Promise<Application>) {
      running.push(await starting);
      return starting;
    },

    /** Every record, by key. ZooKeeper keeps the registry's instances in the same tree. */
    async records() {
      const keys = (await center.store.keys()).filter((key) => !key.startsWith('/services/'));
      return Object.fromEntries(await Promise.all(keys.map(async (key) => [key, await center.store.get(key)])));
    },

    /** Stops the applications, and removes the resources and then every record. */
    async clear() {
      await Promise.all(running.splice(0).map((application) => application.stop()));
      await kubectl(['delete', 'servicedefinitions,appmetadatas,servicenamemappings', '--all']);
      await Promise.all(Object.keys(await center.records()).map((key) => center.store.delete(key)));
    },
  };

  beforeAll(async () => {
    [center.store, registry] = await Promise.all([start(), startRegistry?.()]);
    // With no registry to ask, a removal never waits for an instance to go.
    resource = await addCenter(rig.scenario, center.store.address, { default: true, registry: { address: 'N/A' } });
  });
  afterEach(center.clear);
  afterAll(async () => {
    await resource?.deleted();
    await Promise.all([center.store?.stop(), registry?.stop()]);
  });
  return center;
}

export type Center = ReturnType<typeof useCenter>;

const listOf = (items: object[]) => ({ apiVersion: 'v1', kind: 'List', items });

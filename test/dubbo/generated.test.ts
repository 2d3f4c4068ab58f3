import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import { DEPLOYMENT, startBootJar } from '../sources/boot.js';
import { bootFiles, saved } from '../sources/jars.js';
import { bootApplication } from '../sources/parts.js';
import { addCenter } from '../support/add-center.js';
import { dubboMetadata } from '../support/command.js';
import type { OperatorProcess } from '../support/operator-process.js';
import { handleOf } from '../support/resource-handle.js';
import { createScenario, type Scenario } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import type { RunningProcess } from '../testbed/process.js';
import { startZooKeeper, type ZooKeeperServer, zookeeper } from '../testbed/zookeeper.js';

const ORDERS = '/dubbo/metadata/com.acme.api.Shop%24Orders/2.0/eu/provider/shop';
const settings = Object.entries(DEPLOYMENT).map(([name, value]) => `--set=${name}=${value}`);

// The application reports to two roots: /dubbo, which the operator keeps, and /alone, which only it writes.
describe.skipIf(lacks(bootApplication, zookeeper, ...controlPlaneParts))(
  'generated manifests beside their Spring Boot application',
  () => {
    let scenario: Scenario;
    let operator: OperatorProcess;
    let server: ZooKeeperServer;
    let application: RunningProcess;
    let jar: string;
    let manifests: string;
    let resources: ReturnType<typeof handleOf>[];
    let generatedKeys: string[];

    const writes = () => operator.metric('dubbo_metadata_store_writes_total');
    const keysBelow = async (root: string) =>
      (await server.keys())
        .flatMap((key) => new RegExp(`^/${root}(/(metadata|mapping)/.*)`).exec(key)?.[1] ?? [])
        .sort();
    const differences = async (address: string) =>
      (await dubboMetadata(['diff', '-f', '-', '--address', address, '-o', 'json'], { input: manifests })).json()
        .differences;

    beforeAll(async () => {
      jar = saved('shop.jar', await bootFiles());
      const generated = await dubboMetadata(['generate', jar, ...settings]);
      expect(generated.status, generated.stderr).toBe(0);
      manifests = generated.stdout;

      [scenario, server] = await Promise.all([createScenario(inject('cluster')), startZooKeeper()]);
      operator = await scenario.startOperator();
      await addCenter(scenario, server.address, { default: true, registry: { address: 'N/A' } });
      const applied = await scenario.kubectl.run(
        [`--namespace=${scenario.namespace}`, 'apply', '-f', '-', '-o', 'json'],
        manifests,
      );
      resources = JSON.parse(applied).items.map((object) => handleOf(scenario.client, object));
      await Promise.all(resources.map((resource) => resource.ready()));
      generatedKeys = await keysBelow('dubbo');

      application = await startBootJar(jar, server.address, [server.address, `${server.address}?group=alone`]);
    }, 400_000);
    afterAll(() => Promise.all([application, scenario, server].map((each) => each?.stop())));

    it('are for exactly the keys that it writes, with the same content', async () => {
      await expect.poll(() => keysBelow('alone')).toEqual(generatedKeys);
      expect(generatedKeys).toHaveLength(34);
      expect(await differences(`${server.address}?group=alone`)).toEqual([]);
    });

    it('leave breaking only the version to find, when the jar is to be deployed with another', async () => {
      await expect.poll(() => keysBelow('alone')).toEqual(generatedKeys);
      const center = ['--address', `${server.address}?group=alone`];
      const result = await dubboMetadata([
        'breaking',
        jar,
        ...settings,
        '--set=orders.version=3.0',
        ...center,
        '-o',
        'json',
      ]);
      expect(result.json().findings).toMatchObject([
        { rule: 'service-removed', interface: 'com.acme.api.Shop$Orders', version: '2.0', group: 'eu' },
        { rule: 'service-added', version: '3.0' },
      ]);
    });

    it('cause no write when it starts, and a repair keeps its parameters', async () => {
      const definitions = generatedKeys.filter((key) => key.startsWith('/metadata/'));
      const notItsOwn = async () =>
        (await Promise.all(definitions.map((key) => server.get(`/dubbo${key}`)))).filter(
          (value) => !value!.includes('"pid"'),
        );
      await expect.poll(notItsOwn).toEqual([]);
      expect(await differences(server.address)).toEqual([]);

      const live = JSON.parse((await server.get(ORDERS))!);
      expect(live.parameters).toMatchObject({ timeout: '1500', release: '3.3.7' });
      await server.put(ORDERS, JSON.stringify({ ...live, methods: live.methods.slice(1) }));
      await expect.poll(async () => JSON.parse((await server.get(ORDERS))!).methods).toHaveLength(2);
      expect(JSON.parse((await server.get(ORDERS))!)).toMatchObject({
        parameters: live.parameters,
        codeSource: live.codeSource,
      });

      // The operator hears of changes in order, so by now it has seen all that the application wrote.
      await expect.poll(writes).toBe(resources.length + 1);
      expect(await notItsOwn()).toEqual([]);
      await Promise.all(resources.map((resource) => resource.ready()));
    });
  },
);

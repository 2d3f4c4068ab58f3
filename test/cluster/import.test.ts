import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { createStore } from '../../src/stores/schemes.js';
import { dubboMetadata } from '../support/command.js';
import { sampleRecords } from '../support/fixtures.js';
import { oddRecords } from '../support/odd-records.js';
import { createScenario } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { redis, startRedis } from '../testbed/redis.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';

describe.skipIf(lacks(...controlPlaneParts, zookeeper, redis))('adopting a live center', () => {
  it('writes nothing to it, and fills an empty one with equal records', async () => {
    const [live, empty, scenario] = await Promise.all([
      startZooKeeper(),
      startRedis(),
      createScenario(inject('cluster')),
    ]);
    onTestFinished(async () => void (await Promise.all([scenario.stop(), live.stop(), empty.stop()])));
    const layout = createStore(parseAddress(live.address));
    for (const { keys, value } of sampleRecords) await live.put(keys.zookeeper, value);
    for (const { id, value } of oddRecords) await live.put(layout.keyOf(id), value);
    const [records, writes] = [(await live.keys()).length, await live.writeCount()];

    const importFrom = (address: string) => dubboMetadata(['import', '--address', address, '-n', scenario.namespace]);
    const imported = await importFrom(live.address);
    expect(imported).toMatchObject({ status: 0, stderr: expect.stringContaining(`Imported ${records} records.`) });
    await scenario.kubectl.run(['apply', '-f', '-'], imported.stdout);
    for (const { address } of [live, empty]) await scenario.center(address, { default: true });
    await scenario.startOperator();

    const kinds = 'servicedefinitions,appmetadatas,servicenamemappings';
    const resources = () => scenario.kubectl.run(['get', kinds, '-n', scenario.namespace, '-o', 'json']);
    const states = async () =>
      JSON.parse(await resources()).items.map(({ status }) => status.centers?.map(({ state }) => state).join());
    await expect.poll(states, { interval: 500 }).toEqual(Array(records).fill('Synced,Synced'));
    expect(await live.writeCount()).toBe(writes);
    expect((await importFrom(empty.address)).stdout).toBe(imported.stdout);

    // What the server gives back, with its defaults, status and bookkeeping, is a manifest too.
    const compared = await dubboMetadata(['diff', '-f', '-', '--address', live.address], { input: await resources() });
    expect(compared).toMatchObject({ status: 0, stdout: `${records} of ${records} records unchanged\n` });
  });
});

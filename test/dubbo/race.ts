import { expect, it, onTestFinished } from 'vitest';
import { addCenter } from '../support/add-center.js';
import { untilTestEnds } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';
import { GREETER } from '../testbed/dubbo.js';
import { startProxy } from '../testbed/proxy.js';
import type { Center, Rig } from './rig.js';

const numbered = (prefix: string, length: number) => Array.from({ length }, (_, index) => `${prefix}-${index}`);

export function noNameIsLost(rig: Rig, center: Center) {
  it('loses no name when it and real providers add to one mapping at once', async () => {
    const ours = ['operator-0'];
    const mapping = await rig.scenario.mapping(GREETER.interfaceName, ours);
    const key = await keyOf(mapping);
    const [providers, writers] = [numbered('provider', 2), numbered('writer', 5)];

    // Providers take long to start and write once each, so Dubbo's mapping class alone, let go in a burst, joins them.
    let racing = true;
    const rivals = Promise.all([
      ...providers.map((application) => center.keep(rig.providers.provider({ application, ...center.addresses() }))),
      rig.others.addNames(center.store.address, GREETER.interfaceName, writers, 100),
    ]).finally(() => (racing = false));

    // Dubbo never looks again at a name that it has added, so one that we overwrite stays lost.
    async function keepWriting() {
      for (let turn = 1; racing; turn++) {
        ours[1] = `operator-${turn}`;
        await mapping.edit({ applicationNames: ours });
        await mapping.ready();
      }
    }
    await Promise.all([rivals, keepWriting()]);

    const names = async () => (await center.store.get(key))!.split(',').sort();
    await expect.poll(names).toEqual([...ours, ...providers, ...writers]);
  });
}

/** A free race seldom hits the moment that matters, so this one is staged, on ZooKeeper. */
export function staleReadOverwritesNothing(rig: Rig, zookeeper: Center) {
  it('keeps a name that Dubbo adds between its read and its write', async () => {
    const { store } = zookeeper;
    const proxy = await untilTestEnds(startProxy(store.port));
    const address = `zookeeper://127.0.0.1:${proxy.port}`;
    const center = await addCenter(rig.scenario, address, { registry: { address: 'N/A' } });
    onTestFinished(() => center.deleted());
    const mapping = await rig.scenario.mapping('staged.Api', ['first'], { centers: [center.name] });
    const key = await keyOf(mapping);
    await mapping.reconcile();

    const replies = proxy.holdReplies();
    try {
      await mapping.edit({ applicationNames: ['first', 'second'] });
      await expect.poll(replies.count).toBeGreaterThan(0);
      await rig.others.addNames(store.address, 'staged.Api', ['dubbo']);
    } finally {
      replies.release();
    }
    await mapping.ready();
    expect((await store.get(key))?.split(',').sort()).toEqual(['dubbo', 'first', 'second']);
    await mapping.deleted();
  });
}

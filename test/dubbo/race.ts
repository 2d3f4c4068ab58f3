import { expect, it } from 'vitest';
import { keyOf } from '../support/scenario.js';
import { GREETER } from '../testbed/dubbo.js';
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

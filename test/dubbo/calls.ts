import { expect, it } from 'vitest';
import { keyOf } from '../support/scenario.js';
import type { DubboVersion, Service } from '../testbed/dubbo.js';
import type { Center, Rig } from './rig.js';
import { greeter, orders, resourcesOf, shopServices } from './shop.js';

const NO_PROVIDER = 'No provider available';

function consumersOf(rig: Rig, center: Center) {
  return (...services: Service[]) =>
    center.keep(rig.others.consumer({ application: 'storefront', services, ...center.addresses() }));
}

/** A real consumer calls a real provider, and everything that it needs from the center came from `kubectl apply`. */
export function callsSucceed(release: DubboVersion, rig: Rig, center: Center) {
  const shop = resourcesOf(release, 'shop');
  const startConsumer = consumersOf(rig, center);

  it('carries a call with the mapping and the application metadata, and none without either', async () => {
    const silent = { application: 'shop', services: shopServices, reports: false };
    const { ports } = await center.keep(rig.providers.provider({ ...silent, ...center.addresses() }));
    expect(await center.records()).toEqual({});

    await center.apply(shop.mapping(orders));
    const withoutMetadata = await startConsumer(orders);
    await expect(withoutMetadata.call('7')).rejects.toThrow(NO_PROVIDER);
    await withoutMetadata.stop();

    await center.apply(shop.appMetadata(shopServices, ports, center.addresses().registry));
    const withoutMapping = await startConsumer(greeter);
    await expect(withoutMapping.call('you')).rejects.toThrow(NO_PROVIDER);

    await center.apply(...shopServices.map(shop.mapping));
    await expect.poll(() => withoutMapping.call('you'), { interval: 200 }).toBe('shop answers hi(you)');

    // Started as the two that failed were, and given as little time: it succeeds at its first call.
    const withBoth = await startConsumer(...shopServices);
    expect(await Promise.all(shopServices.map((service) => withBoth.call('世界', service)))).toEqual(
      ['hi', 'describe', 'lookup', 'quote'].map((method) => `shop answers ${method}(世界)`),
    );
  });
}

/** Nacos can neither hold a blank mapping nor delete one conditionally, so the operator leaves a comma. */
export function emptiedMappingIsHarmless(release: DubboVersion, rig: Rig, center: Center) {
  const startConsumer = consumersOf(rig, center);

  it('leaves an emptied mapping that consumers read as none, and that a provider can join', async () => {
    const [mapping] = await center.apply(resourcesOf(release, 'retired').mapping(greeter));
    const key = await keyOf(mapping);
    await mapping.deleted();
    expect(await center.store.get(key)).toBe(',');
    const namesRead = () => rig.others.read(center.store.address, [{ kind: 'mapping', ...greeter }]);
    expect(await namesRead()).toEqual(['']);
    const waiting = await startConsumer(greeter);
    await expect(waiting.call('you')).rejects.toThrow(NO_PROVIDER);

    await center.keep(rig.providers.provider({ application: 'shop', ...center.addresses() }));
    await expect.poll(() => center.store.get(key)).toBe(',,shop');
    await expect.poll(() => waiting.call('you'), { interval: 200 }).toBe('shop answers hi(you)');
    expect(await namesRead()).toEqual(['shop']);
    expect(await (await startConsumer(greeter)).call('you')).toBe('shop answers hi(you)');
  });
}

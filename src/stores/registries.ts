import type { Address } from '../dubbo/address.js';
import { type Logger, silentLogger } from '../support/log.js';
import { StoreError } from './errors.js';
import { createNacosRegistry } from './nacos/registry.js';
import type { Registry } from './registry-contract.js';
import { createZooKeeperRegistry } from './zookeeper/registry.js';

/** The registry that the user has named: an address, `none` for `N/A`, or undefined for the center's own server. */
export type RegistryChoice = Address | 'none' | undefined;

const FACTORIES = new Map([
  ['zookeeper', createZooKeeperRegistry],
  ['nacos', createNacosRegistry],
]);

/** Where the instances that use a center are registered. Empty when there is no registry. */
export function registryAddresses(center: Address, choice: RegistryChoice): Address[] {
  if (choice === 'none') return [];
  if (choice) return [choice];
  if (!FACTORIES.has(center.scheme)) return [];
  // A center has the registry's group when the registry doubles as the center, and otherwise need not.
  const { group, ...parameters } = center.parameters;
  return group ? [{ ...center, parameters }, center] : [center];
}

/** All of these as one registry, or undefined for none. Throws `InvalidCenter`, and opens no connection. */
export function createRegistry(addresses: readonly Address[], log: Logger = silentLogger): Registry | undefined {
  const parts = addresses.map((address) => registryAt(address, log));
  if (parts.length <= 1) return parts[0];
  return {
    instances: (application) => union(parts.map((part) => part.instances(application))),
    providers: (interfaceName) => union(parts.map((part) => part.providers(interfaceName))),
    consumers: (interfaceName) => union(parts.map((part) => part.consumers(interfaceName))),
    async close() {
      await Promise.all(parts.map((part) => part.close()));
    },
  };
}

/** Nacos keeps instances in memory, so after a restart it lists none until each has registered again. */
export function forgetsOnRestart(addresses: readonly Address[]): boolean {
  return addresses.some(({ scheme }) => scheme === 'nacos');
}

function registryAt(address: Address, log: Logger): Registry {
  const factory = FACTORIES.get(address.scheme);
  if (factory) return factory(address, log);
  throw new StoreError(
    'InvalidCenter',
    `a ${address.scheme}:// registry cannot be read; name a zookeeper:// or nacos:// one, or N/A to go without`,
  );
}

async function union<Item>(answers: readonly Promise<Item[]>[]): Promise<Item[]> {
  const items = (await Promise.all(answers)).flat();
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

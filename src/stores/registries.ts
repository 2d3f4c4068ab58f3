import type { Address } from '../dubbo/address.js';
import { type Logger, silentLogger } from '../support/log.js';
import { StoreError } from './errors.js';
import { createNacosRegistry } from './nacos/registry.js';
import type { Registration, Registry } from './registry-contract.js';
import { createZooKeeperRegistry } from './zookeeper/registry.js';

/** A registry that is configured: its address, or why that cannot be told, in words that are safe to show. */
export type RegistryLocation = Address | { readonly unresolved: string };

const FACTORIES = new Map([
  ['zookeeper', createZooKeeperRegistry],
  ['nacos', createNacosRegistry],
]);

const WAY_OUT = 'name a zookeeper:// or nacos:// registry with --registry or spec.registry, or N/A to go without';

/** The center's own server, which stands in where no registry is named. None if it cannot be one. */
export function ownRegistries(center: Address): Address[] {
  if (!FACTORIES.has(center.scheme)) return [];
  // A center has the registry's group when the registry doubles as the center, and otherwise need not.
  const { group, ...parameters } = center.parameters;
  return group ? [{ ...center, parameters }, center] : [center];
}

/**
 * All of these as one registry, or undefined for none. Opens no connection. One that cannot be used makes every call
 * fail, so it stops removals and nothing else.
 */
export function createRegistry(
  locations: readonly RegistryLocation[],
  log: Logger = silentLogger,
): Registry | undefined {
  const parts = locations.map((location) => registryAt(location, log));
  if (parts.length <= 1) return parts[0];
  return {
    instances: (application) => union(parts.map((part) => part.instances(application))),
    providers: (interfaceName) => union(parts.map((part) => part.providers(interfaceName))),
    consumers: async (interfaceName) => (await Promise.all(parts.map((part) => part.consumers(interfaceName)))).flat(),
    listedFolders: () => parts.reduce((sum, part) => sum + (part.listedFolders?.() ?? 0), 0),
    async close() {
      await Promise.all(parts.map((part) => part.close()));
    },
  };
}

/** Nacos keeps instances in memory, so after a restart it lists none until each has registered again. */
export function forgetsOnRestart(locations: readonly RegistryLocation[]): boolean {
  return locations.some((location) => 'scheme' in location && location.scheme === 'nacos');
}

function registryAt(location: RegistryLocation, log: Logger): Registry {
  if ('unresolved' in location) return unreadable(`${location.unresolved}; fix that, or ${WAY_OUT}`);
  try {
    const factory = FACTORIES.get(location.scheme);
    return factory?.(location, log) ?? unreadable(`a ${location.scheme}:// registry cannot be read; ${WAY_OUT}`);
  } catch (error) {
    return unreadable(StoreError.from(error).message);
  }
}

function unreadable(why: string): Registry {
  const fail = (): Promise<never> => Promise.reject(new StoreError('InvalidCenter', why));
  return { instances: fail, providers: fail, consumers: fail, close: () => Promise.resolve() };
}

/** What is elsewhere for one address may be just where another says. */
async function union<Item extends Registration>(answers: readonly Promise<Item[]>[]): Promise<Item[]> {
  const distinct = new Map<string, Item>();
  for (const item of (await Promise.all(answers)).flat()) {
    const identity = JSON.stringify({ ...item, inOtherGroup: undefined });
    if (!item.inOtherGroup || !distinct.has(identity)) distinct.set(identity, item);
  }
  return [...distinct.values()];
}

import type { Address } from '../dubbo/address.js';
import { silentLogger } from '../support/log.js';
import type { Store, StoreContext, StoreFactory } from './contract.js';
import { StoreError } from './errors.js';
import { NacosStore } from './nacos/store.js';
import { RedisStore } from './redis/store.js';
import { ZooKeeperStore } from './zookeeper/store.js';

const builtIn = new Map<string, StoreFactory>([
  ['zookeeper', (address, context) => new ZooKeeperStore(address, context)],
  ['redis', (address, context) => new RedisStore(address, context)],
  ['rediss', (address, context) => new RedisStore(address, context)],
  ['nacos', (address, context) => new NacosStore(address, context)],
]);

// Process-wide, so that a plug-in which imports its own copy of this package still registers with the running one.
const PLUGGED_IN = Symbol.for('dubbo-metadata-operator.stores');
const shared = globalThis as { [PLUGGED_IN]?: Map<string, StoreFactory> };
const pluggedIn = (shared[PLUGGED_IN] ??= new Map<string, StoreFactory>());

/** Makes `scheme://` addresses work everywhere: in the operator, in every command and in `MetadataReport`. */
export function registerStore(scheme: string, factory: StoreFactory): void {
  if (!/^[a-z][a-z0-9+.-]*$/.test(scheme)) throw new TypeError(`"${scheme}" is not a lower-case URL scheme`);
  if (builtIn.has(scheme) || pluggedIn.has(scheme)) throw new TypeError(`the scheme "${scheme}" is already registered`);
  pluggedIn.set(scheme, factory);
}

/** The store for an address, not yet connected. */
export function createStore(address: Address, context: Partial<StoreContext> = {}): Store {
  const factory = builtIn.get(address.scheme) ?? pluggedIn.get(address.scheme);
  if (!factory) {
    const known = [...builtIn.keys(), ...pluggedIn.keys()].join(', ');
    throw new StoreError(
      'UnknownScheme',
      `no store handles ${address.scheme}:// addresses; use one of ${known}, or load a store with --plugin`,
    );
  }
  return factory(address, { log: silentLogger, onUp: () => undefined, onDown: () => undefined, ...context });
}

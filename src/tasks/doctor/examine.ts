import type { StoreWarning } from '../../stores/contract.js';
import { StoreError } from '../../stores/errors.js';
import type { Registry } from '../../stores/registry-contract.js';
import { messageOf } from '../../support/errors.js';
import { type Registered, readRegistry } from '../../usage/registry-snapshot.js';
import { UsageSnapshot } from '../../usage/snapshot.js';
import { readCenter, warningsOf, withStore } from '../center/connect.js';
import { addressOf, type RegistryOptions } from '../center/options.js';
import { resolveRegistry, withRegistry } from '../center/registry.js';

export type RegistryState =
  { readonly state: 'read' | 'none' } | { readonly state: 'unreadable'; readonly message: string };

interface Examination {
  readonly snapshot: UsageSnapshot;
  readonly registry: RegistryState;
  readonly storeWarnings: readonly StoreWarning[];
}

const NOTHING: Registered = { instances: [], providers: [] };

/** Reads the registry and the center. The center's own faults are worth listing even without the registry. */
export function examine(options: RegistryOptions): Promise<Examination> {
  return withRegistry(resolveRegistry(options), (reader) =>
    withStore(addressOf(options.center), async (store) => {
      // Records are written before instances register, so in this order a starting provider raises no alarm.
      const [registry, registered] = await tryToRead(reader, options.registry !== undefined);
      const snapshot = new UsageSnapshot(store, await readCenter(store, options), registered);
      return { registry, snapshot, storeWarnings: await warningsOf(store) };
    }),
  );
}

async function tryToRead(registry: Registry | undefined, isGiven: boolean): Promise<[RegistryState, Registered]> {
  try {
    return registry ? [{ state: 'read' }, await readRegistry(registry)] : [{ state: 'none' }, NOTHING];
  } catch (error) {
    // A wrong option is bad input, where a configuration's registry is just how the application runs.
    if (isGiven && StoreError.from(error).reason === 'InvalidCenter') throw error;
    return [{ state: 'unreadable', message: messageOf(error) }, NOTHING];
  }
}

import { type Address, displayAddress } from '../../dubbo/address.js';
import type { Store, StoreWarning } from '../../stores/contract.js';
import { createStore } from '../../stores/schemes.js';
import { type ProgressOptions, startStage } from '../../support/progress.js';
import { type InventoryItem, takeInventory } from '../../sync/inventory.js';
import { addressOf, type CenterOptions } from './options.js';

/** Runs work on a connected store, and closes it however the work ends. With `onWarning`, asks the store for its warnings. */
export async function withStore<Result>(
  address: Address,
  work: (store: Store) => Promise<Result>,
  { onWarning }: ProgressOptions = {},
): Promise<Result> {
  const store = createStore(address);
  try {
    await store.connect();
    const result = await work(store);
    // Afterwards, since the work itself may have filled the server.
    for (const { message, fix } of onWarning ? await warningsOf(store) : []) {
      onWarning?.(`${displayAddress(address)}: ${message}; ${fix}`);
    }
    return result;
  } finally {
    await store.close();
  }
}

/** A failure to look is no reason to fail work that is done. */
export async function warningsOf(store: Store): Promise<StoreWarning[]> {
  return (await store.warnings?.().catch(() => undefined)) ?? [];
}

export function readCenter(store: Store, options: ProgressOptions): Promise<InventoryItem[]> {
  return takeInventory(store, startStage(options, 'Reading the center'));
}

/** Everything in a center, over a connection of its own. */
export function inventoryOf(options: CenterOptions): Promise<InventoryItem[]> {
  return withStore(addressOf(options.center), (store) => readCenter(store, options), options);
}

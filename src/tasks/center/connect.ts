import type { Address } from '../../dubbo/address.js';
import type { Store } from '../../stores/contract.js';
import { createStore } from '../../stores/schemes.js';
import { type ProgressOptions, startStage } from '../../support/progress.js';
import { type InventoryItem, takeInventory } from '../../sync/inventory.js';
import { addressOf, type CenterOptions } from './options.js';

/** Runs work on a connected store, and closes it however the work ends. */
export async function withStore<Result>(address: Address, work: (store: Store) => Promise<Result>): Promise<Result> {
  const store = createStore(address);
  try {
    await store.connect();
    return await work(store);
  } finally {
    await store.close();
  }
}

export function readCenter(store: Store, options: ProgressOptions): Promise<InventoryItem[]> {
  return takeInventory(store, startStage(options, 'Reading the center'));
}

/** Everything in a center, over a connection of its own. */
export function inventoryOf(options: CenterOptions): Promise<InventoryItem[]> {
  return withStore(addressOf(options.center), (store) => readCenter(store, options));
}

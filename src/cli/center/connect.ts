import type { Address } from '../../dubbo/address.js';
import type { Store } from '../../stores/contract.js';
import { createStore } from '../../stores/schemes.js';
import { type InventoryItem, takeInventory } from '../../sync/inventory.js';
import { withProgress } from '../shell/progress.js';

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

/** `takeInventory`, with progress on a terminal. */
export function readCenter(store: Store): Promise<InventoryItem[]> {
  return withProgress('Reading the center', undefined, (advance) => takeInventory(store, advance));
}

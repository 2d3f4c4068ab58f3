import { type Address, displayAddress } from '../../dubbo/address.js';
import type { Store, StoreWarning } from '../../stores/contract.js';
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

/** Like `withStore`, for the center of a task. Its warnings are told afterwards, since the work may have filled the server. */
export function withCenter<Result>(
  { center, onWarning }: CenterOptions,
  work: (store: Store) => Promise<Result>,
): Promise<Result> {
  const address = addressOf(center);
  return withStore(address, async (store) => {
    try {
      return await work(store);
    } finally {
      const warnings = onWarning ? await warningsOf(store) : [];
      for (const warning of warnings) onWarning?.(`${displayAddress(address)}: ${describeWarning(warning)}`);
    }
  });
}

export function describeWarning({ message, fix }: StoreWarning): string {
  return `${message}; ${fix}`;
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
  return withCenter(options, (store) => readCenter(store, options));
}

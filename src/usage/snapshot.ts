import type { AppId, RecordId } from '../dubbo/identity.js';
import type { Store } from '../stores/contract.js';
import type { InventoryItem } from '../sync/inventory.js';
import { RegistrySnapshot, type Registered } from './registry-snapshot.js';
import { isAllGo, isInGoLayout } from './dubbo-go.js';
import { type Exports, exportsIn } from './live-revisions.js';

/** A whole center beside what its consumers see of the registry, at one moment. */
export class UsageSnapshot extends RegistrySnapshot {
  readonly items: readonly InventoryItem[];
  /** With the registrations in other roots and groups, which count before a removal. */
  readonly withOtherGroups: RegistrySnapshot;
  /** Then consumers read revisions where dubbo-go puts them, and what only trips Java is no fault. */
  readonly isAllGo: boolean;
  readonly #store: Pick<Store, 'keyOf'>;
  readonly #itemsByKey: ReadonlyMap<string, InventoryItem>;

  constructor(store: Pick<Store, 'keyOf'>, items: readonly InventoryItem[], { instances, providers }: Registered) {
    const itemsByKey = new Map(items.map((item) => [item.entry.key, item]));
    const allGo = isAllGo(items, instances);
    for (const item of allGo ? items : []) {
      if (item.state !== 'record' || !isInGoLayout(item)) continue;
      const key = keyIn(store, item.id) ?? item.entry.key;
      if (itemsByKey.get(key)?.state !== 'record') itemsByKey.set(key, item);
    }
    const exportsOf = (id: AppId): Exports => exportsIn(id, itemsByKey.get(keyIn(store, id) ?? '')?.entry.value);
    super(
      {
        instances: instances.filter(({ inOtherGroup }) => !inOtherGroup),
        providers: providers.filter(({ inOtherGroup }) => !inOtherGroup),
      },
      exportsOf,
    );
    this.withOtherGroups = new RegistrySnapshot({ instances, providers }, exportsOf);
    this.items = items;
    this.isAllGo = allGo;
    this.#store = store;
    this.#itemsByKey = itemsByKey;
  }

  keyOf(id: RecordId): string | undefined {
    return keyIn(this.#store, id);
  }

  /** What lies where the center's consumers look for a record. */
  itemOf(id: RecordId): InventoryItem | undefined {
    return this.#itemsByKey.get(this.keyOf(id) ?? '');
  }

  namesIn(interfaceName: string): readonly string[] {
    const item = this.itemOf({ kind: 'mapping', interfaceName });
    return (item?.state === 'record' ? item.names : undefined) ?? [];
  }

  isAdvertised({ application, revision }: AppId): boolean {
    return this.withOtherGroups.liveRevisionsOf(application).some(({ id }) => id.revision === revision);
  }
}

/** Undefined for a name that the store cannot hold. */
export function keyIn(store: Pick<Store, 'keyOf'>, id: RecordId): string | undefined {
  try {
    return store.keyOf(id);
  } catch {
    return undefined;
  }
}

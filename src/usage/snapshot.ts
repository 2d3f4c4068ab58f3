import type { AppId, RecordId } from '../dubbo/identity.js';
import type { Store } from '../stores/contract.js';
import type { Instance, InterfaceProvider, Registry } from '../stores/registry-contract.js';
import { groupBy } from '../support/group-by.js';
import type { InventoryItem } from '../sync/inventory.js';
import {
  type DescribedRevision,
  exportsIn,
  holdByInstances,
  holdByProviders,
  holdOnRevision,
  liveRevisionsIn,
} from './rules.js';

export interface Registered {
  readonly instances: readonly Instance[];
  readonly providers: readonly InterfaceProvider[];
}

export async function readRegistry(registry: Registry): Promise<Registered> {
  const [instances, providers] = await Promise.all([registry.instances(), registry.providers()]);
  return { instances, providers };
}

/** A whole center beside a whole registry, at one moment. It judges as the guard does, with no further call. */
export class UsageSnapshot {
  readonly items: readonly InventoryItem[];
  readonly liveRevisions: readonly DescribedRevision[];
  readonly providers: readonly InterfaceProvider[];
  readonly #store: Pick<Store, 'keyOf'>;
  readonly #itemsByKey: ReadonlyMap<string, InventoryItem>;
  readonly #instancesByApplication: ReadonlyMap<string, Instance[]>;
  readonly #revisionsByApplication: ReadonlyMap<string, DescribedRevision[]>;
  readonly #providersByApplication: ReadonlyMap<string | undefined, InterfaceProvider[]>;
  readonly #providersByInterface: ReadonlyMap<string, InterfaceProvider[]>;

  constructor(store: Pick<Store, 'keyOf'>, items: readonly InventoryItem[], { instances, providers }: Registered) {
    this.#store = store;
    this.items = items;
    this.#itemsByKey = new Map(items.map((item) => [item.entry.key, item]));
    this.liveRevisions = liveRevisionsIn(instances).map((live) => ({
      ...live,
      exports: exportsIn(live.id, this.itemOf(live.id)?.entry.value),
    }));
    this.providers = providers;
    this.#instancesByApplication = groupBy(instances, ({ application }) => application);
    this.#revisionsByApplication = groupBy(this.liveRevisions, ({ id }) => id.application);
    this.#providersByApplication = groupBy(providers, ({ application }) => application);
    this.#providersByInterface = groupBy(providers, ({ interfaceName }) => interfaceName);
  }

  /** No Dubbo provider at all, which more likely means the wrong registry than an idle one. */
  get registryIsEmpty(): boolean {
    return this.liveRevisions.length + this.providers.length === 0;
  }

  /** Undefined for a name that the store cannot hold. */
  keyOf(id: RecordId): string | undefined {
    try {
      return this.#store.keyOf(id);
    } catch {
      return undefined;
    }
  }

  /** What lies where Java Dubbo 3 looks for a record. */
  itemOf(id: RecordId): InventoryItem | undefined {
    const key = this.keyOf(id);
    return key === undefined ? undefined : this.#itemsByKey.get(key);
  }

  namesIn(interfaceName: string): readonly string[] {
    const item = this.itemOf({ kind: 'mapping', interfaceName });
    return (item?.state === 'record' ? item.names : undefined) ?? [];
  }

  liveRevisionsOf(application: string): readonly DescribedRevision[] {
    return this.#revisionsByApplication.get(application) ?? [];
  }

  providersOf(interfaceName: string): readonly InterfaceProvider[] {
    return this.#providersByInterface.get(interfaceName) ?? [];
  }

  /** Every sign of life of an application, even an instance that exports nothing. */
  registrationsOf(application: string): (Instance | InterfaceProvider)[] {
    return [this.#instancesByApplication, this.#providersByApplication].flatMap<Instance | InterfaceProvider>(
      (index) => index.get(application) ?? [],
    );
  }

  /** Whether an application is seen to export anything. One that is not may just be scaled to zero, or starting. */
  isProviding(application: string): boolean {
    return this.#revisionsByApplication.has(application) || this.#providersByApplication.has(application);
  }

  isAdvertised(id: AppId): boolean {
    return holdOnRevision(id, this.liveRevisionsOf(id.application)) !== undefined;
  }

  mayServe(application: string, interfaceName: string): boolean {
    const hold =
      holdByInstances(interfaceName, application, this.liveRevisionsOf(application)) ??
      holdByProviders(interfaceName, application, this.providersOf(interfaceName));
    return hold !== undefined;
  }
}

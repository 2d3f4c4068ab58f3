import type { RecordId } from '../../dubbo/identity.js';
import { matchesAny } from '../../support/glob.js';
import type { DamagedRecord, FoundRecord, InventoryItem } from '../../sync/inventory.js';
import { type DesiredRecord, interfacesOf } from '../../sync/record.js';

/** Each filter lets through what matches any of its items. In names, `*` stands for any characters. */
export interface FilterOptions {
  readonly application?: readonly string[] | undefined;
  readonly interface?: readonly string[] | undefined;
  readonly kind?: readonly KindFilter[] | undefined;
}

export type KindFilter = RecordId['kind'] | 'provider' | 'consumer';

/** The records, sound or damaged, that the filters let through. What is not Dubbo's never passes. */
export function select(items: readonly InventoryItem[], filters: FilterOptions): (FoundRecord | DamagedRecord)[] {
  return items
    .filter((item) => item.state === 'record' || item.state === 'damaged')
    .filter(
      (item) =>
        (filters.kind?.some((kind) => kind === item.id.kind || kind === detailedKindOf(item.id)) ?? true) &&
        (!filters.application || applicationsOf(item).some((name) => allows(filters.application, name))) &&
        (!filters.interface || interfacesOf(item).some((name) => allows(filters.interface, name))),
    );
}

/** A mapping without the names of the applications that are filtered out. */
export function narrowed(record: FoundRecord, { application }: FilterOptions): FoundRecord {
  return record.names ? { ...record, names: record.names.filter((name) => allows(application, name)) } : record;
}

export function allows(globs: readonly string[] | undefined, name: string): boolean {
  return !globs || matchesAny(globs, name);
}

/** A definition goes by its side. */
export function detailedKindOf(id: RecordId): KindFilter {
  return id.kind === 'definition' ? id.side : id.kind;
}

export function applicationsOf({ id, names = [] }: DesiredRecord): readonly string[] {
  return id.kind === 'mapping' ? names : [id.application];
}

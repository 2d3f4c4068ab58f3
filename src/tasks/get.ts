import type { RecordId } from '../dubbo/identity.js';
import type { DamagedRecord, FoundRecord } from '../sync/inventory.js';
import { inventoryOf } from './center/connect.js';
import { interfacesOf } from '../sync/record.js';
import type { CenterOptions } from './center/options.js';
import { allows, applicationsOf, detailedKindOf, type FilterOptions, select } from './records/filters.js';

export interface GetOptions extends CenterOptions, FilterOptions {}

export type ListedRecord = RecordId & {
  readonly key: string;
  /** Why the value is no record, if it is not. */
  readonly damaged?: string;
  /** Of a mapping. */
  readonly applicationNames?: readonly string[] | undefined;
  readonly bytes: number;
  /** Names the layout when it is not the one that Java Dubbo 3 reads. */
  readonly olderLayout: string | undefined;
  readonly expiresInMs: number | undefined;
  readonly modifiedAt: number | undefined;
  readonly value: string;
};

export interface Relation {
  readonly application: string;
  readonly role: 'serves' | 'consumes';
  readonly interfaceName: string;
  /** The kinds of record that say so. */
  readonly accordingTo: readonly string[];
}

export interface GetReport {
  readonly records: readonly ListedRecord[];
  readonly relations: readonly Relation[];
}

type Item = FoundRecord | DamagedRecord;

/** A center's records, and who serves and calls what. A center is shared with application config, which is left out. */
export async function get(options: GetOptions): Promise<GetReport> {
  const items = select(await inventoryOf(options), options);
  return { records: items.map(listedRecordOf), relations: relationsOf(items, options) };
}

function listedRecordOf(item: Item): ListedRecord {
  const { key, value, olderLayout, expiresInMs, modifiedAt } = item.entry;
  const content = item.state === 'damaged' ? { damaged: item.problem } : { applicationNames: item.names };
  return { key, ...item.id, ...content, bytes: Buffer.byteLength(value), olderLayout, expiresInMs, modifiedAt, value };
}

export function relationsOf(items: readonly Item[], filters: FilterOptions): Relation[] {
  const relations = new Map<string, Relation>();
  for (const record of items.filter((item) => item.state === 'record')) {
    const kind = detailedKindOf(record.id);
    const role = kind === 'consumer' ? 'consumes' : 'serves';
    const interfaces = interfacesOf(record).filter((name) => allows(filters.interface, name));
    for (const application of applicationsOf(record).filter((name) => allows(filters.application, name))) {
      for (const interfaceName of interfaces) {
        const identity = [kind === 'consumer', application, interfaceName].join('\0');
        const accordingTo = [...new Set(relations.get(identity)?.accordingTo).add(kind)].sort();
        relations.set(identity, { application, role, interfaceName, accordingTo });
      }
    }
  }
  return [...relations].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, relation]) => relation);
}

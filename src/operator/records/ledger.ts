import { describeRecord, type RecordId } from '../../dubbo/identity.js';
import type { DesiredRecord } from '../../sync/record.js';
import type { Connection } from '../centers/center.js';

/** What a resource may have written to one center, in one place. Records have an identity and names, never a value. */
export interface LedgerPage {
  readonly center: string;
  /** `Connection.place` at the time. Format 1 has none, and gets what the status says: a fingerprint, or nothing. */
  readonly place?: string | undefined;
  /** The center was reached as a default one, not by name. */
  readonly byDefault: boolean;
  /** Oldest first. */
  readonly records: readonly DesiredRecord[];
}

/**
 * Every record that a resource may have written. A record enters it before the first write and leaves it after its
 * removal is confirmed, so a crash at any point leaks nothing.
 */
export interface Ledger {
  /** The resourceVersion at which the resource was first seen. It orders resources created within one second. */
  readonly firstSeen: number;
  readonly pages: readonly LedgerPage[];
}

/** Tells one record in one center from all others of a resource. */
export function identityIn(center: string, id: RecordId): string {
  return `${center} ${describeRecord(id)}`;
}

/** Whether a page speaks of where its center is now. */
export function isAt({ place }: LedgerPage, connection: Connection): boolean {
  return place === undefined || place === connection.place || place === connection.fingerprint;
}

/** What a ledger lists for the present place of a center. */
export function recordsAt({ pages }: Ledger, center: string, connection: Connection): readonly DesiredRecord[] {
  return pages.find((page) => page.center === center && isAt(page, connection))?.records ?? [];
}

/** One entry for each identity, at the place of its last mention and with all of its names. */
export function mergeRecords(records: readonly DesiredRecord[]): DesiredRecord[] {
  const merged = new Map<string, DesiredRecord>();
  for (const { id, names } of records) {
    const identity = describeRecord(id);
    const earlier = merged.get(identity)?.names ?? [];
    merged.delete(identity);
    merged.set(identity, names ? { id, names: [...new Set([...earlier, ...names])].sort() } : { id });
  }
  return [...merged.values()];
}

export function mergeLedgers(earlier: Ledger, later: Ledger): Ledger {
  const pages = new Map<string, LedgerPage>();
  for (const page of [...earlier.pages, ...later.pages]) {
    const key = `${page.center} ${page.place ?? ''}`;
    pages.set(key, { ...page, records: mergeRecords([...(pages.get(key)?.records ?? []), ...page.records]) });
  }
  return { firstSeen: later.firstSeen, pages: [...pages.values()] };
}

/** Gives the part of a record that a list does not account for: all of it, some of its names, or nothing. */
export function remainderAfter(list: readonly DesiredRecord[]): (record: DesiredRecord) => DesiredRecord | undefined {
  const byIdentity = new Map(list.map((record) => [describeRecord(record.id), record]));
  return (record) => {
    const listed = byIdentity.get(describeRecord(record.id));
    if (!listed) return record;
    const names = record.names?.filter((name) => !listed.names?.includes(name));
    return names?.length ? { id: record.id, names } : undefined;
  };
}

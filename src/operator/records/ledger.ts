import { z } from 'zod';
import { applicationName, interfaceName, objectName, qualifier, revision } from '../../api/fields.js';
import { describeRecord } from '../../dubbo/identity.js';
import { parseJson } from '../../support/json.js';
import type { DesiredRecord } from '../../sync/record.js';

const FORMAT = 1;

/** What a resource may have written to one center. Records have an identity and names, never a value. */
export interface LedgerPage {
  readonly center: string;
  /** The center was reached as a default one, not by name. */
  readonly byDefault: boolean;
  /** Oldest first. */
  readonly records: readonly DesiredRecord[];
}

/**
 * Every location that a resource may have written, kept in an annotation. A location enters it before the first write
 * and leaves it after its removal is confirmed, so a crash at any point leaks nothing.
 */
export interface Ledger {
  /** The resourceVersion at which the resource was first seen. It orders resources created within one second. */
  readonly firstSeen: number;
  readonly pages: readonly LedgerPage[];
}

// Whoever may edit the resource may edit its ledger. So it holds identities, checked as in a spec, and never raw keys.
const recordId = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('definition'),
    interfaceName,
    version: qualifier.optional(),
    group: qualifier.optional(),
    side: z.enum(['provider', 'consumer']),
    application: applicationName,
  }),
  z.object({ kind: z.literal('app'), application: applicationName, revision }),
  z.object({ kind: z.literal('mapping'), interfaceName }),
]);

const stored = z.object({
  format: z.literal(FORMAT),
  uid: z.string(),
  firstSeen: z.number(),
  pages: z.array(
    z.object({
      center: objectName,
      byDefault: z.boolean(),
      records: z.array(z.object({ id: recordId, names: z.array(applicationName).optional() })),
    }),
  ),
});

/** Undefined when the text is damaged, or was copied along from another resource. */
export function parseLedger(text: string, uid: string): Ledger | undefined {
  const { data } = stored.safeParse(parseJson(text));
  return data?.uid === uid ? { firstSeen: data.firstSeen, pages: data.pages } : undefined;
}

export function formatLedger({ firstSeen, pages }: Ledger, uid: string): string {
  return JSON.stringify({ format: FORMAT, uid, firstSeen, pages });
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

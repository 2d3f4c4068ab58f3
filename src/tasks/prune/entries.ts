import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isWhollyAppMetadata } from '../../dubbo/equality.js';
import type { RecordId } from '../../dubbo/identity.js';
import type { Store } from '../../stores/contract.js';
import { classify, type InventoryItem } from '../../sync/inventory.js';
import type { DesiredRecord } from '../../sync/record.js';
import { exportsIn, type Outline, outlineOf } from '../../usage/live-revisions.js';
import { applicationsOf } from '../records/filters.js';

const SLICE = { entries: 256, bytes: 8 * 2 ** 20 };

/** A revision, a definition or one name of a mapping. It leaves out the value, so that any center fits in memory. */
export interface Entry extends Outline {
  readonly id: RecordId;
  readonly application: string;
  readonly key: string;
  readonly olderLayout: string | undefined;
  readonly modifiedAt: number | undefined;
  readonly bytes: number;
  /** Of the value. */
  readonly hash: string;
  /** Why it stays even when it is unused. */
  readonly flaw: string | undefined;
}

/** Says why a sound record could not be restored, if it could not. */
export type BackupCheck = (record: DesiredRecord, key: string) => string | undefined;

export function entriesOf(item: InventoryItem, check?: BackupCheck): Entry[] {
  if (item.state !== 'record' && item.state !== 'damaged') return [];
  const { id, entry } = item;
  const { key, value, olderLayout, modifiedAt } = entry;
  const outline = outlineOf(id.kind === 'app' ? exportsIn(id, value) : 'missing');
  const flawOf = (record: DesiredRecord): string | undefined => {
    if (item.state === 'damaged') return 'it is damaged, so no backup could restore it';
    if (id.kind === 'app' && !isWhollyAppMetadata(value)) return "it is not wholly Dubbo's: its members are other ones";
    return check?.(record, key);
  };
  return applicationsOf(item).map((application) => {
    const record = recordOf({ id, application, olderLayout }, value);
    const text = record.value ?? application;
    const [bytes, hash] = [Buffer.byteLength(text), hashOf(text)];
    return { id, application, key, olderLayout, modifiedAt, bytes, hash, flaw: flawOf(record), ...outline };
  });
}

/** The part of a stored value that an entry stands for. */
export function recordOf(
  { id, application, olderLayout }: Pick<Entry, 'id' | 'application' | 'olderLayout'>,
  value: string,
): DesiredRecord {
  return id.kind === 'mapping' ? { id, olderLayout, names: [application] } : { id, olderLayout, value };
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Sorted by key. */
export async function readEntries(store: Store, check?: BackupCheck, onEntry?: () => void): Promise<Entry[]> {
  const entries: Entry[] = [];
  for await (const listed of store.list()) {
    for (const entry of entriesOf(classify(store, listed), check)) entries.push(entry);
    onEntry?.();
    // Without a turn for its heartbeat, the connection would be given up.
    await nextTurn();
  }
  return entries.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
}

/** Runs of entries whose values may be in memory together. */
export function* slicesOf(entries: readonly Entry[]): Generator<Entry[]> {
  let slice: Entry[] = [];
  let bytes = 0;
  for (const entry of entries) {
    slice.push(entry);
    if ((bytes += entry.bytes) < SLICE.bytes && slice.length < SLICE.entries) continue;
    yield slice;
    [slice, bytes] = [[], 0];
  }
  if (slice.length > 0) yield slice;
}

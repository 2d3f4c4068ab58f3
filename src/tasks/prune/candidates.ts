import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isWhollyAppMetadata } from '../../dubbo/equality.js';
import type { RecordId } from '../../dubbo/identity.js';
import type { Store } from '../../stores/contract.js';
import { classify, type InventoryItem } from '../../sync/inventory.js';
import type { DesiredRecord } from '../../sync/record.js';
import { exportsIn, type RevisionSummary, summaryOf } from '../../usage/live-revisions.js';
import { applicationsOf } from '../records/filters.js';

const SLICE = { candidates: 256, bytes: 8 * 2 ** 20 };

/** A revision, a definition or one name of a mapping. It leaves out the value, so that any center fits in memory. */
export interface Candidate extends RevisionSummary {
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

export function candidatesIn(item: InventoryItem, check?: BackupCheck): Candidate[] {
  if (item.state !== 'record' && item.state !== 'damaged') return [];
  const { id } = item;
  const { key, value, olderLayout, modifiedAt } = item.entry;
  const summary = summaryOf(id.kind === 'app' ? exportsIn(id, value) : 'missing');
  const flawOf = (record: DesiredRecord): string | undefined => {
    if (item.state === 'damaged') return 'it is damaged, so no backup could restore it';
    if (id.kind === 'app' && !isWhollyAppMetadata(value))
      return "it is not wholly Dubbo's: it has other members than Dubbo writes";
    return check?.(record, key);
  };
  return applicationsOf(item).map((application) => {
    const record = recordOf({ id, application, olderLayout }, value);
    const text = record.value ?? application;
    const [bytes, hash] = [Buffer.byteLength(text), hashOf(text)];
    return { id, application, key, olderLayout, modifiedAt, bytes, hash, flaw: flawOf(record), ...summary };
  });
}

/** The part of a stored value that a candidate stands for. */
export function recordOf(
  { id, application, olderLayout }: Pick<Candidate, 'id' | 'application' | 'olderLayout'>,
  value: string,
): DesiredRecord {
  return id.kind === 'mapping' ? { id, olderLayout, names: [application] } : { id, olderLayout, value };
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Sorted by key. */
export async function readCandidates(store: Store, check?: BackupCheck, onListed?: () => void): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for await (const listed of store.list()) {
    for (const candidate of candidatesIn(classify(store, listed), check)) candidates.push(candidate);
    onListed?.();
    // Without a turn for its heartbeat, the connection would be given up.
    await nextTurn();
  }
  return candidates.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
}

/** Runs of candidates whose values may be in memory together. */
export function* slicesOf(candidates: readonly Candidate[]): Generator<Candidate[]> {
  let slice: Candidate[] = [];
  let bytes = 0;
  for (const candidate of candidates) {
    slice.push(candidate);
    if ((bytes += candidate.bytes) < SLICE.bytes && slice.length < SLICE.candidates) continue;
    yield slice;
    [slice, bytes] = [[], 0];
  }
  if (slice.length > 0) yield slice;
}

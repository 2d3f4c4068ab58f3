import { distinctRecords, type InventoryItem } from '../../sync/inventory.js';

export interface StoredRevision {
  readonly application: string;
  readonly revision: string;
  readonly key: string;
  readonly value: string;
}

/** Each revision once, in whichever layout it is. */
export function storedRevisions(items: readonly InventoryItem[]): StoredRevision[] {
  return distinctRecords(items).flatMap(({ id, entry: { key, value } }) =>
    id.kind === 'app' ? { application: id.application, revision: id.revision, key, value } : [],
  );
}

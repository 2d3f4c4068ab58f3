import { describeRecord } from '../dubbo/identity.js';
import type { Instance } from '../stores/registry-contract.js';
import type { FoundRecord, InventoryItem } from '../sync/inventory.js';

/** As Java computes it. dubbo-go's is a decimal number or a SHA-512. */
const JAVA_REVISION = /^[0-9a-f]{32}$/i;

export function isInGoLayout({ entry }: FoundRecord): boolean {
  return entry.olderLayout?.startsWith('dubbo-go') ?? false;
}

/** Whether dubbo-go wrote to a center, and neither a record nor an instance shows a trace of Java. */
export function isAllGo(items: readonly InventoryItem[], instances: readonly Instance[]): boolean {
  // Both write a mapping alike, except in the layouts of Java's 2.7.
  const telling = items
    .filter((item) => item.state === 'record')
    .filter(({ id, entry }) => id.kind !== 'mapping' || entry.olderLayout !== undefined);
  const byGo = new Set(telling.filter(isByGo).map(({ id }) => describeRecord(id)));
  return (
    byGo.size > 0 &&
    telling.every(({ id }) => byGo.has(describeRecord(id))) &&
    !instances.some(({ revision = '' }) => JAVA_REVISION.test(revision))
  );
}

/** Its `release` parameter is `dubbo-golang-` and a version. */
function isByGo(record: FoundRecord): boolean {
  return isInGoLayout(record) || record.entry.value.includes('"dubbo-golang-');
}

import { createHash } from 'node:crypto';
import { changedFields, revisionFields } from '../../dubbo/revision-fields.js';
import { groupBy } from '../../support/group-by.js';
import { count, shellWord } from '../../support/text.js';
import type { InventoryItem } from '../../sync/inventory.js';
import { type StoredRevision, storedRevisions } from '../records/revisions.js';
import type { Finding } from './finding.js';

/** One finding for each application that gets a new revision from a mere restart. */
export function checkRevisions(items: readonly InventoryItem[]): Finding[] {
  const revisions = storedRevisions(items);
  return [...groupBy(revisions, ({ application }) => application).values()].flatMap((own) => {
    const alike = own.length > 1 ? [...groupBy(own, lastingDigest).values()] : [];
    const sets = alike.flatMap((set) => withDifference(set) ?? []);
    const [example] = sets;
    if (!example) return [];
    const { application, revision } = example.old;
    const keys = sets.flatMap((set) => set.keys);
    const names = [...new Set(sets.flatMap((set) => set.parameters))].join(', ');
    const words = [application, revision, example.next.revision].map(shellWord).join(' ');
    return {
      severity: 'info',
      code: 'PerProcessRevisions',
      keys,
      application,
      message: `${application} has ${count(keys.length, 'revision')} that differ only in per-process values (${names}), so a restart makes a new one`,
      mend: `see them with dubbo-metadata diff --revisions ${words}; a newer Dubbo or a fixed token stops this, and prune removes the old ones`,
    };
  });
}

function lastingDigest({ value }: StoredRevision): string {
  const lasting = [...revisionFields(value)].flatMap(([field, { lasting }]) =>
    lasting === undefined ? [] : JSON.stringify([field, lasting]),
  );
  return createHash('sha256').update(lasting.sort().join()).digest('base64');
}

interface Alike {
  readonly keys: readonly string[];
  readonly old: StoredRevision;
  readonly next: StoredRevision;
  /** Those in which `old` and `next` differ. */
  readonly parameters: readonly string[];
}

/** Undefined for revisions that hold exactly the same, which no restart explains. */
function withDifference([old, ...others]: readonly StoredRevision[]): Alike | undefined {
  if (!old) return undefined;
  for (const next of others) {
    const parameters = changedFields(old.value, next.value).map(({ field }) => field.replace(/^.*\]\.params\./s, ''));
    if (parameters.length > 0) return { keys: [old, ...others].map(({ key }) => key), old, next, parameters };
  }
  return undefined;
}

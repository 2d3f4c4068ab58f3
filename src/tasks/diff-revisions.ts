import type { AppId } from '../dubbo/identity.js';
import { changedFields, type RevisionChange } from '../dubbo/revision-fields.js';
import { InputError } from '../support/errors.js';
import { suggest } from '../support/suggest.js';
import type { InventoryItem } from '../sync/inventory.js';
import { inventoryOf } from './center/connect.js';
import type { CenterOptions } from './center/options.js';
import { shownValue } from './records/changes.js';
import { type StoredRevision, storedRevisions } from './records/revisions.js';

export interface DiffRevisionsOptions extends CenterOptions {
  readonly application: string;
  /** Each is a revision, or a start that only one revision has. */
  readonly oldRevision: string;
  readonly newRevision: string;
}

export interface DiffRevisionsReport {
  readonly application: string;
  readonly old: { readonly revision: string; readonly key: string };
  readonly new: { readonly revision: string; readonly key: string };
  readonly changes: readonly RevisionChange[];
}

const MAX_LISTED = 10;

/** How two stored revisions of an application differ, field by field. Writes nothing. */
export async function diffRevisions(options: DiffRevisionsOptions): Promise<DiffRevisionsReport> {
  const { application } = options;
  const items = await inventoryOf(options);
  const { value: oldValue, ...old } = findRevision(items, { kind: 'app', application, revision: options.oldRevision });
  const { value: newValue, ...next } = findRevision(items, { kind: 'app', application, revision: options.newRevision });
  const changes = changedFields(oldValue, newValue).map((change) => ({
    ...change,
    old: shownValue(change.field, change.old),
    new: shownValue(change.field, change.new),
  }));
  return { application, old, new: next, changes };
}

function findRevision(items: readonly InventoryItem[], wanted: AppId): Omit<StoredRevision, 'application'> {
  const stored = storedRevisions(items);
  const own = stored.filter(({ application }) => application === wanted.application);
  const exact = own.filter(({ revision }) => revision === wanted.revision);
  const matches = exact.length > 0 ? exact : own.filter(({ revision }) => revision.startsWith(wanted.revision));
  const [match] = matches;
  if (match && matches.length === 1) return { revision: match.revision, key: match.key, value: match.value };

  const subject = `revision ${wanted.revision} of ${wanted.application}`;
  if (match) throw new InputError(`${subject} could mean ${listOf(matches)}; give more of it`);
  const damaged = items
    .filter((item) => item.state === 'damaged')
    .find(({ id }) => id.kind === 'app' && id.application === wanted.application && id.revision === wanted.revision);
  if (damaged) throw new InputError(`${subject} is damaged: ${damaged.problem}`);
  if (own.length > 0) throw new InputError(`the center has no ${subject}; it has ${listOf(own)}`);
  const meant = suggest(wanted.application, [...new Set(stored.map(({ application }) => application))]);
  throw new InputError(`the center has no revision of ${wanted.application}${meant ? `; did you mean ${meant}?` : ''}`);
}

function listOf(revisions: readonly StoredRevision[]): string {
  const listed = revisions.slice(0, MAX_LISTED).map(({ revision }) => revision);
  const more = revisions.length - listed.length;
  return listed.join(', ') + (more > 0 ? ` and ${more} more` : '');
}

import type { RecordManifest } from '../../manifests/from-record.js';
import { groupBy } from '../../support/group-by.js';
import type { DamagedRecord, FoundRecord } from '../../sync/inventory.js';
import type { DesiredRecord } from '../../sync/record.js';
import type { UsageSnapshot } from '../../usage/snapshot.js';
import { applicationsOf } from '../records/filters.js';
import { backupOf } from './backup.js';

export interface Rules {
  readonly keep?: number | undefined;
  /** In milliseconds. */
  readonly olderThan?: number | undefined;
  readonly application?: string | undefined;
}

/** Names the resource that claims a key, or one name in the mapping there. */
export type Claimed = (key: string, name?: string) => string | undefined;

/** A revision, a definition or one name of a mapping that no live instance needs. */
export interface Candidate {
  readonly item: FoundRecord | DamagedRecord;
  readonly application: string;
  /** The part of the item that is meant. */
  readonly record: DesiredRecord;
}

export interface Removal extends Candidate {
  readonly backup: RecordManifest;
}

export interface Spared extends Candidate {
  readonly why: string;
}

export interface PrunePlan {
  readonly removals: readonly Removal[];
  readonly spared: readonly Spared[];
}

/** Pure. */
export function planPrune(snapshot: UsageSnapshot, rules: Rules, claimed: Claimed, now: number): PrunePlan {
  const candidates = candidatesIn(snapshot, rules);
  const newest = newestRevisions(candidates, rules.keep ?? 0);

  function reasonToSpare({ item, application }: Candidate): string | undefined {
    const { id, entry } = item;
    const isName = id.kind === 'mapping';
    const claimant = claimed(entry.key, isName ? application : undefined);
    if (claimant) return `${claimant} claims it`;
    if (item.state === 'damaged') return 'it is damaged, so no backup could restore it';
    if (entry.olderLayout) return `it is in the layout of ${entry.olderLayout}, where no backup could restore it`;
    if (isName && rules.application === undefined && !snapshot.isProviding(application))
      return 'the application may be scaled to zero; if it is retired, name it with --application';
    return newest.has(item) ? `it is among the newest ${rules.keep ?? 0}` : reasonOfAge(item, rules, now);
  }

  const judged = candidates.map((candidate): Removal | Spared => {
    const why = reasonToSpare(candidate);
    return { ...candidate, ...(why === undefined ? backupOf(candidate.record) : { why }) };
  });
  return { removals: judged.filter((each) => 'backup' in each), spared: judged.filter((each) => 'why' in each) };
}

function reasonOfAge({ id, entry }: Candidate['item'], { keep, olderThan }: Rules, now: number): string | undefined {
  if (entry.modifiedAt === undefined)
    return olderThan || (keep && id.kind === 'app') ? 'the store does not tell its age' : undefined;
  return olderThan && now - entry.modifiedAt < olderThan ? 'it was written too recently' : undefined;
}

function candidatesIn(snapshot: UsageSnapshot, rules: Rules): Candidate[] {
  const isCandidate = ({ record: { id }, application }: Candidate): boolean => {
    if (rules.application !== undefined) return application === rules.application;
    if (id.kind === 'mapping') return !snapshot.mayServe(application, id.interfaceName);
    return id.kind === 'app' && !snapshot.isAdvertised(id);
  };
  return snapshot.items
    .filter((item) => item.state === 'record' || item.state === 'damaged')
    .flatMap((item) =>
      applicationsOf(item).map((application) => {
        const { id, entry } = item;
        return {
          item,
          application,
          record: id.kind === 'mapping' ? { id, names: [application] } : { id, value: entry.value },
        };
      }),
    )
    .filter(isCandidate);
}

/** Of each application's unused revisions, counting only those that a rollback could use. */
function newestRevisions(candidates: readonly Candidate[], keep: number): Set<Candidate['item']> {
  const usable = candidates.filter(
    ({ item: { state, id, entry } }) =>
      state === 'record' && id.kind === 'app' && !entry.olderLayout && entry.modifiedAt !== undefined,
  );
  const timeOf = ({ item }: Candidate): number => item.entry.modifiedAt ?? 0;
  const kept = [...groupBy(usable, ({ application }) => application).values()].flatMap((own) =>
    own.sort((a, b) => timeOf(b) - timeOf(a)).slice(0, keep),
  );
  return new Set(kept.map(({ item }) => item));
}

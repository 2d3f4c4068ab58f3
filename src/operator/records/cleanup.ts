import { type AppId, describeRecord } from '../../dubbo/identity.js';
import { decide } from '../../support/decision-table.js';
import type { DesiredRecord } from '../../sync/record.js';
import { RETENTION, type RetentionFacts } from './cleanup-rules.js';
import { type LedgerPage, remainderAfter } from './ledger.js';
import { hasMoved, kept, type PageScope, type RecordCleanup, removed } from './removal.js';
import { mayWrite, type RecordResource } from './resource.js';
import { isSynced, type Target } from './target.js';

/** What becomes of each record in one page of a ledger that the spec no longer asks for. */
export interface Cleanup {
  readonly page: LedgerPage;
  /** The page speaks of a place where its center no longer is. */
  readonly moved: boolean;
  readonly records: readonly RecordCleanup[];
}

/** `targets` are all of the resource's; it has none when it is being deleted or its spec is invalid. */
export function cleanupOf(scope: PageScope, targets: readonly Target[]): Cleanup {
  const { page } = scope;
  const moved = hasMoved(scope);
  const target = moved ? undefined : targets.find(({ center }) => center === page.center);
  const unwanted = page.records.map(remainderAfter(target?.intended ?? [])).filter((record) => record !== undefined);
  if (unwanted.length === 0) return { page, moved, records: [] };

  const { policy } = scope.resource.intent;
  const lostDefault = !target && page.byDefault && !policy.centers?.length;
  // Within one center, only that center is waited for.
  const awaited = target ? [target] : targets;
  const facts = {
    resource: resourceStateOf(scope.resource),
    deletionPolicy: policy.deletionPolicy,
    center: moved ? 'moved' : lostDefault ? 'lostDefault' : 'unchanged',
    successorStored: awaited.length > 0 && awaited.every(isSynced),
  } as const;
  const roleOf = roles(scope, target);

  const decideOn = (record: DesiredRecord): RecordCleanup => {
    const retention = decide(RETENTION, { record: roleOf(record), ...facts });
    if (retention === 'keep') return kept(record, scope);
    return retention === 'forget' ? { record, remains: false } : removed(record, scope, retention === 'giveUp');
  };
  const records = unwanted.map((record) => {
    const decided = decideOn(record);
    if (moved || !decided.remains) return decided;
    const drop = scope.sentLedgers.dropOf(scope.resource, page.center, record);
    return drop ? { ...drop, remains: false } : decided;
  });
  return { page, moved, records };
}

function roles(
  { resource, page, handOvers }: PageScope,
  target: Target | undefined,
): (record: DesiredRecord) => RetentionFacts['record'] {
  const { declaration } = resource.intent;
  if (!target || !declaration) return () => 'replaced';
  const current = declaration.record.id;
  const newestFirst = current.kind === 'app' ? earlierRevisions(page, current).reverse() : [];
  // While another resource still lists a revision, a release here would leave it in the store and in no ledger.
  const offered = handOvers.offeredTo(resource.claimant.name).map(({ id }) => describeRecord(id));
  return ({ id }) => {
    const identity = describeRecord(id);
    if (target.claims[0]?.mode === 'enforce' && identity === describeRecord(current)) return 'droppedNames';
    const age = newestFirst.indexOf(identity);
    if (age < 0) return 'replaced';
    return age < declaration.revisionHistoryLimit || offered.includes(identity) ? 'recentRevision' : 'surplusRevision';
  };
}

function resourceStateOf(resource: RecordResource): RetentionFacts['resource'] {
  if (!mayWrite(resource)) return 'passive';
  if (resource.deleting) return 'deleting';
  return resource.intent.declaration ? 'active' : 'invalid';
}

function earlierRevisions({ records }: LedgerPage, { application, revision }: AppId): string[] {
  return records
    .filter(({ id }) => id.kind === 'app' && id.application === application && id.revision !== revision)
    .map(({ id }) => describeRecord(id));
}

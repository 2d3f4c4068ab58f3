import { type AppId, describeRecord } from '../../dubbo/identity.js';
import { decide } from '../../support/decision-table.js';
import type { Claim } from '../../sync/claim.js';
import type { DesiredRecord } from '../../sync/record.js';
import { Access } from '../centers/access.js';
import type { Center } from '../centers/center.js';
import { type Readiness, readinessOfResult } from '../conditions.js';
import { REMOVAL, RETENTION, type RemovalFacts, type RetentionFacts } from './cleanup-rules.js';
import { type LedgerPage, remainderAfter } from './ledger.js';
import { mayWrite, type RecordResource } from './resource.js';
import { claimOf, statusIn, type Target } from './target.js';

/** What becomes of the records in one page of a ledger that the spec no longer asks for. */
export interface Cleanup {
  readonly center: string;
  readonly claims: readonly Claim[];
  /** What stays in the ledger. */
  readonly remaining: readonly DesiredRecord[];
  /** A removal has no answer yet. */
  readonly awaitsStore: boolean;
  /** Why a removal fails. */
  readonly failures: readonly Readiness[];
  /** Why records that were due for removal are left behind for good. */
  readonly abandoned: Readiness | undefined;
}

export interface CleanupScope {
  readonly resource: RecordResource;
  readonly page: LedgerPage;
  readonly center: Center | undefined;
  /** All of the resource's targets; none when it is being deleted or its spec is invalid. */
  readonly targets: readonly Target[];
}

/** What the rules decide for one record, with the store's answer. */
interface RecordCleanup {
  readonly remaining?: DesiredRecord | undefined;
  readonly claim?: Claim | undefined;
  readonly awaitsStore?: boolean;
  readonly failure?: Readiness | undefined;
  readonly abandoned?: Readiness;
}

export function cleanupOf(scope: CleanupScope): Cleanup {
  const { page, targets } = scope;
  const intended = targets.find((target) => target.center === page.center)?.intended ?? [];
  const unwanted = page.records.map(remainderAfter(intended)).filter((record) => record !== undefined);
  const factsOf = retentionFacts(scope);
  const each = unwanted.map((record): RecordCleanup => {
    const retention = decide(RETENTION, factsOf(record));
    if (retention === 'remove') return removalOf(record, scope);
    if (retention === 'forget') return {};
    const key = allowedKeyOf(record, scope);
    return { remaining: record, claim: key === undefined ? undefined : claimOf(scope.resource, record, key, 'keep') };
  });
  return {
    center: page.center,
    claims: each.flatMap(({ claim }) => claim ?? []),
    remaining: each.flatMap(({ remaining }) => remaining ?? []),
    awaitsStore: each.some(({ awaitsStore }) => awaitsStore),
    failures: each.flatMap(({ failure }) => failure ?? []),
    abandoned: each.find(({ abandoned }) => abandoned)?.abandoned,
  };
}

function retentionFacts({ resource, page, targets }: CleanupScope): (record: DesiredRecord) => RetentionFacts {
  const { policy, declaration } = resource.intent;
  const target = targets.find(({ center }) => center === page.center);
  // Within one center, only that center is waited for.
  const awaited = target ? [target] : targets;
  const shared = {
    resource: resourceStateOf(resource),
    deletionPolicy: policy.deletionPolicy,
    centerLostDefault: !target && page.byDefault && !policy.centers?.length,
    successorStored: awaited.length > 0 && awaited.every(isSynced),
  };

  const current = target && declaration?.record.id;
  const newestFirst = current?.kind === 'app' ? earlierRevisions(page, current).reverse() : [];
  const roleOf = ({ id }: DesiredRecord): RetentionFacts['record'] => {
    if (!current) return 'replaced';
    if (target.claims[0]?.mode === 'enforce' && describeRecord(id) === describeRecord(current)) return 'droppedNames';
    const age = newestFirst.indexOf(describeRecord(id));
    if (age < 0) return 'replaced';
    return age < declaration.revisionHistoryLimit ? 'recentRevision' : 'surplusRevision';
  };
  return (record) => ({ record: roleOf(record), ...shared });
}

function resourceStateOf(resource: RecordResource): RetentionFacts['resource'] {
  if (!mayWrite(resource)) return 'passive';
  if (resource.deleting) return 'deleting';
  return resource.intent.declaration ? 'active' : 'invalid';
}

function isSynced({ readiness }: Target): boolean {
  return readiness !== 'pending' && readiness.reason === 'Synced';
}

function earlierRevisions({ records }: LedgerPage, { application, revision }: AppId): string[] {
  return records
    .filter(({ id }) => id.kind === 'app' && id.application === application && id.revision !== revision)
    .map(({ id }) => describeRecord(id));
}

function removalOf(record: DesiredRecord, scope: CleanupScope): RecordCleanup {
  const { resource, page, center } = scope;
  const { declaration } = resource.intent;
  const key = allowedKeyOf(record, scope);
  const refusal = resource.deleting && declaration ? accessOf(scope).refusalOf(declaration) : undefined;
  const status = statusIn(resource, page.center);
  const removal = decide(REMOVAL, {
    center: centerStateOf(center),
    deleting: resource.deleting,
    access: refusal ? 'specRefused' : key === undefined ? 'recordRefused' : 'allowed',
    lostConflict: status?.key === key && status?.state === 'Conflict',
  });
  if (removal === 'abandon') return { abandoned: obstacleOf(center, refusal) };
  if (removal === 'wait' || key === undefined) return { remaining: record, failure: center?.problem };

  const value = removal === 'releaseOwnValue' ? declaration?.record.value : undefined;
  const claim = claimOf(resource, { ...record, value }, key, 'release');
  const result = center?.connection?.sync.resultOf(claim);
  return {
    claim,
    remaining: result?.state === 'Released' ? undefined : record,
    awaitsStore: !result || result.state === 'Waiting',
    failure: readinessOfResult(result),
  };
}

function centerStateOf(center: Center | undefined): RemovalFacts['center'] {
  if (!center) return 'absent';
  if (center.connection) return 'usable';
  return center.problem.reason === 'SecretNotFound' ? 'lacksSecret' : 'misconfigured';
}

function obstacleOf(center: Center | undefined, refusal: string | undefined): Readiness {
  if (!center) return { reason: 'CenterNotFound', message: 'the MetadataCenter no longer exists' };
  if (center.problem?.reason === 'SecretNotFound') return center.problem;
  const message = refusal ?? "the center's spec.access or its store no longer allows these records";
  return { reason: 'AccessDenied', message };
}

function accessOf({ resource, center }: CleanupScope): Access {
  return new Access(center?.access, resource.namespace);
}

/** Undefined unless the center is usable, and both its `access` and its store allow the record. */
function allowedKeyOf(record: DesiredRecord, scope: CleanupScope): string | undefined {
  try {
    return accessOf(scope).refusalOfRecord(record) ? undefined : scope.center?.connection?.store.keyOf(record.id);
  } catch {
    return undefined;
  }
}

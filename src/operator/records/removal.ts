import { ANNOTATIONS } from '../../api/group.js';
import { decide } from '../../support/decision-table.js';
import type { Claim, ClaimMode } from '../../sync/claim.js';
import type { DesiredRecord } from '../../sync/record.js';
import { Access } from '../centers/access.js';
import type { Center } from '../centers/center.js';
import { type Readiness, readinessOfResult } from '../conditions.js';
import { REMOVAL, type RemovalFacts } from './cleanup-rules.js';
import { type HandOver, HandOvers } from './hand-overs.js';
import { isAt, type LedgerPage, recordsAt, remainderAfter } from './ledger.js';
import type { RecordResource } from './resource.js';
import type { SentLedgers } from './sent-ledgers.js';
import { claimOf, interfacesAllowed, statusIn } from './target.js';

/** One page of a resource's ledger, with all that decides what becomes of its records. */
export interface PageScope {
  readonly resource: RecordResource;
  readonly page: LedgerPage;
  readonly center: Center | undefined;
  readonly access: Access;
  /** Why the center's `access` refuses the spec of a deleted resource, if it does. */
  readonly specRefusal: string | undefined;
  readonly deletion: RemovalFacts['deletion'];
  readonly handOvers: HandOvers;
  readonly sentLedgers: SentLedgers;
}

/** What the rules decide for one record, with the store's answer. */
export interface RecordCleanup {
  readonly record: DesiredRecord;
  /** It stays in the ledger. */
  readonly remains: boolean;
  readonly claim?: Claim | undefined;
  readonly handOver?: HandOver | undefined;
  /** A store, the API server or an heir has yet to answer. */
  readonly pending?: boolean;
  /** Why it is not removed for now. */
  readonly failure?: Readiness | undefined;
  /** Why it is left behind for good. */
  readonly abandoned?: Readiness | undefined;
}

const DELAYED: Readiness = {
  reason: 'RemovalDelayed',
  message: `the removal is delayed, so that a sync from Git can finish first; see the annotation ${ANNOTATIONS.removalDelay}`,
};

export function kept(record: DesiredRecord, scope: PageScope): RecordCleanup {
  return { record, remains: true, claim: claimOn(record, 'keep', scope) };
}

/** `mayPassOn` if another resource of the application may take a revision over. */
export function removed(record: DesiredRecord, scope: PageScope, mayPassOn: boolean): RecordCleanup {
  const { resource, page, center, deletion } = scope;
  const refusal = refusalOf(record, scope);
  const { handOver, heir } = successionOf(record, scope, mayPassOn);
  const status = resource.deleting ? statusIn(resource, page.center) : undefined;
  const lostConflict = status?.state === 'Conflict' && status.key === keyOf(record, scope);

  switch (decide(REMOVAL, { deletion, center: centerStateOf(scope), allowed: !refusal, lostConflict, heir })) {
    case 'defer': {
      const why = deletion === 'delayed' ? { failure: DELAYED } : { pending: true };
      return { record, remains: true, claim: claimOn(record, 'defer', scope), ...why };
    }
    case 'wait':
      return { record, remains: true, failure: center?.problem };
    case 'offer':
      return { ...kept(record, scope), handOver, pending: true };
    case 'forget':
      // The offer stands until this ledger is stored, or the heir could drop the revision and be offered it again.
      return { record, remains: false, handOver: deletion === 'crdDeleted' ? undefined : handOver };
    case 'abandon':
      return { record, remains: false, abandoned: obstacleOf(scope, refusal) };
    case 'releaseOwnValue':
      return released(record, resource.intent.declaration?.record, scope);
    case 'release':
      return { ...released(record, undefined, scope), handOver };
  }
}

function released(record: DesiredRecord, only: DesiredRecord | undefined, scope: PageScope): RecordCleanup {
  const claim = claimOn({ ...record, value: only?.value, merge: only?.merge }, 'release', scope);
  const result = claim && scope.center?.connection?.sync.resultOf(claim);
  if (result?.state === 'AccessDenied') return { record, remains: false, claim, abandoned: readinessOfResult(result) };
  const pending = !result || result.state === 'Waiting';
  return { record, remains: result?.state !== 'Released', claim, pending, failure: readinessOfResult(result) };
}

function successionOf(
  { id }: DesiredRecord,
  { resource, page, center, handOvers, sentLedgers }: PageScope,
  mayPassOn: boolean,
): { handOver?: HandOver; heir: RemovalFacts['heir'] } {
  if (!mayPassOn || id.kind !== 'app' || resource.force || !center?.connection) return { heir: 'none' };
  const heir = handOvers.heirOf(resource, page.center, id.application);
  const handOver = { center: page.center, id, heir: heir?.claimant.name };
  if (!heir) return { handOver, heir: 'none' };
  const recorded = heir.ledgerIn === 'nowhere' ? [] : recordsAt(heir.ledger, page.center, center.connection);
  const isRecorded = !remainderAfter(recorded)({ id }) && !sentLedgers.dropOf(heir, page.center, { id });
  return { handOver, heir: isRecorded ? 'recorded' : 'chosen' };
}

export function hasMoved({ page, center }: PageScope): boolean {
  return center?.connection !== undefined && !isAt(page, center.connection);
}

function centerStateOf(scope: PageScope): RemovalFacts['center'] {
  const { center } = scope;
  if (!center) return 'absent';
  if (center.connection) return hasMoved(scope) ? 'moved' : 'usable';
  return center.problem.reason === 'SecretNotFound' ? 'lacksSecret' : 'misconfigured';
}

function obstacleOf(scope: PageScope, refusal: string | undefined): Readiness | undefined {
  if (!scope.center) return { reason: 'CenterNotFound', message: 'the MetadataCenter no longer exists' };
  if (hasMoved(scope))
    return { reason: 'CenterMoved', message: 'they were written when the center had another address' };
  return refusal ? { reason: 'AccessDenied', message: refusal } : scope.center.problem;
}

function refusalOf(record: DesiredRecord, scope: PageScope): string | undefined {
  const { center, access, specRefusal } = scope;
  const refusal = specRefusal ?? access.refusalOfRecord(record);
  if (refusal) return refusal;
  return center?.connection && keyOf(record, scope) === undefined
    ? "the center's store cannot hold the name"
    : undefined;
}

/** Undefined unless the center is usable, is where the record was written, and allows it. */
function claimOn(record: DesiredRecord, mode: ClaimMode, scope: PageScope): Claim | undefined {
  const { access } = scope;
  const key = hasMoved(scope) || access.refusalOfRecord(record) ? undefined : keyOf(record, scope);
  if (key === undefined) return undefined;
  const status = statusIn(scope.resource, scope.page.center);
  const incumbent = status?.key !== key || status.state !== 'Conflict';
  return { incumbent, interfaces: interfacesAllowed(access, record), ...claimOf(scope.resource, record, key, mode) };
}

function keyOf({ id }: DesiredRecord, { center }: PageScope): string | undefined {
  try {
    return center?.connection?.store.keyOf(id);
  } catch {
    return undefined;
  }
}

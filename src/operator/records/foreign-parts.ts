import { findCondition, type Readiness, type Reason } from '../conditions.js';
import type { Cleanup } from './cleanup.js';
import type { RemovalFacts } from './cleanup-rules.js';
import type { LedgerPage } from './ledger.js';
import { mayWrite, type RecordResource } from './resource.js';
import { statusIn, type Target } from './target.js';

// Shards that differ in their centers share a resource's finalizer, ledger and status. Each works out the part for its
// own centers and copies the rest as it is stored, so all come to the same whole, and none has anything more to write.

/** What the center's own shard has said of this generation, or else that it is awaited. */
export function foreignTargetOf(resource: RecordResource, center: string, obstacle: Readiness): Target {
  const { key, state, message = '', storedIn } = statusIn(resource, center) ?? {};
  const isCurrent = state !== undefined && resource.status.observedGeneration === resource.generation;
  return {
    center,
    key,
    claims: [],
    intended: [],
    readiness: isCurrent ? { reason: state as Reason, message } : obstacle,
    // With the state replaced, it would make the loser of a conflict look like the owner.
    storedIn: !isCurrent && state === 'Conflict' ? undefined : storedIn,
  };
}

/** The page stays whole. A deletion waits until its shard has taken it out. */
export function foreignCleanupOf(
  resource: RecordResource,
  page: LedgerPage,
  deletion: RemovalFacts['deletion'],
  obstacle: Readiness,
): Cleanup {
  const removes = mayWrite(resource) && resource.intent.policy.deletionPolicy === 'Delete';
  const failure = removes && deletion !== 'none' && deletion !== 'crdDeleted' ? obstacle : undefined;
  return { page, moved: false, records: page.records.map((record) => ({ record, remains: true, failure })) };
}

/** The conditions tell of one failure only. While that is in another shard's center, they are that shard's to change. */
export function foreignFailureOf(resource: RecordResource, foreign: readonly string[]): Readiness | undefined {
  const ready = findCondition(resource, 'Ready');
  if (ready?.status !== 'False' || ready.observedGeneration !== resource.generation) return undefined;
  const { reason, message } = ready;
  if (reason === 'AwaitingShard' || !foreign.some((center) => message.startsWith(`center ${center}: `)))
    return undefined;
  return { reason: reason as Reason, message, stalled: findCondition(resource, 'Stalled') !== undefined };
}

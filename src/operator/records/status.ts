import {
  type CenterStatus,
  type HeldStatus,
  MAX_HELD,
  MAX_HELD_INSTANCES,
  type RecordStatus,
} from '../../api/status.js';
import { clip, conditionsOf, isFine, type Readiness, worstOf } from '../conditions.js';
import type { DesiredState, LocatedHold } from './desired-state.js';
import { foreignFailureOf } from './foreign-parts.js';
import { compact } from './ledger-format.js';
import type { RecordResource } from './resource.js';
import { statusIn, type Target } from './target.js';

const NO_DEFAULT_CENTER: Readiness = {
  reason: 'CenterNotFound',
  message: 'no MetadataCenter is a default one; set spec.default on one, or name centers in spec.centers',
};

/** How the resource stands as a whole. It is Ready only when every center holds this generation. */
export function summarize(resource: RecordResource, { targets, cleanups, holds, foreign }: DesiredState): Readiness {
  const inCenter = (center: string, readiness: Readiness, lead = ''): Readiness => ({
    ...readiness,
    message: `center ${center}: ${lead}${readiness.message}`,
  });
  const writes = targets.flatMap(({ center, readiness }) =>
    readiness === 'pending' ? [] : [inCenter(center, readiness)],
  );
  const removals = cleanups.flatMap(({ center, failure }) => {
    if (!failure) return [];
    const isWaiting = failure.reason === 'RemovalDelayed' || failure.reason === 'AwaitingShard';
    return inCenter(center, failure, isWaiting ? '' : 'cannot remove what was written: ');
  });
  // A revision held past its history limit is routine in a rollout. Only a deletion is kept waiting by one.
  const held = resource.deleting
    ? holds.map(({ center, reason, message }) => inCenter(center, { reason, message }))
    : [];

  const { invalid } = resource.intent;
  if (invalid !== undefined && !resource.deleting) return { reason: 'InvalidSpec', message: invalid, stalled: true };
  // Waiting comes last, or two shards with failures of their own would each say that it waits for the other.
  const all = [...writes, ...removals, ...held];
  const failures = all.filter(({ reason }) => reason !== 'AwaitingShard');
  const worst = foreignFailureOf(resource, foreign) ?? worstOf(failures) ?? worstOf(all);
  if (worst) return worst;
  if (targets.length === 0) return NO_DEFAULT_CENTER;
  return { reason: 'Synced', message: `stored in ${targets.map(({ center }) => center).join(', ')}` };
}

export function statusOf(resource: RecordResource, desired: DesiredState, readiness: Readiness): RecordStatus {
  const { generation, reconcileAt, ledgerIn } = resource;
  const id = resource.intent.declaration?.record.id;
  const centers = desired.targets.map((target) => centerStatusOf(resource, target, readiness));
  const heldElsewhere = resource.status.held?.filter(({ center }) => desired.foreign.includes(center)) ?? [];
  const held = [...desired.holds.slice(0, MAX_HELD).map(heldStatusOf), ...heldElsewhere]
    .sort((a, b) => Number(a.center > b.center) - Number(a.center < b.center))
    .slice(0, MAX_HELD);
  return {
    observedGeneration: generation,
    conditions: conditionsOf(readiness, resource),
    lastHandledReconcileAt: reconcileAt,
    revision: id?.kind === 'app' ? id.revision : undefined,
    centers: centers.length > 0 ? centers : lastKnownCenters(resource, readiness),
    held: held.length > 0 ? held : undefined,
    // Even an empty one stays, so that no annotation is believed again.
    ledger: ledgerIn !== 'nowhere' || desired.ledger.pages.length > 0 ? compact(desired.ledger) : undefined,
  };
}

function centerStatusOf(resource: RecordResource, target: Target, overall: Readiness): CenterStatus {
  const { center } = target;
  const readiness = target.readiness === 'pending' ? overall : target.readiness;
  // A spell without a usable center must not make us forget which key was ours.
  const { key, storedIn } = target.key === undefined ? (statusIn(resource, center) ?? target) : target;
  return {
    name: center,
    key,
    state: readiness.reason,
    message: isFine(readiness) ? undefined : clip(readiness.message),
    storedIn,
  };
}

function lastKnownCenters({ status, deleting }: RecordResource, { reason }: Readiness): CenterStatus[] | undefined {
  return deleting
    ? status.centers
    : status.centers?.map(({ name, key, storedIn }) => ({ name, key, state: reason, storedIn }));
}

function heldStatusOf({ center, key, subject, reason, message, instances }: LocatedHold): HeldStatus {
  const shown = instances.slice(0, MAX_HELD_INSTANCES).map((instance) => instance.slice(0, 255));
  return { center, key, subject: subject.slice(0, 255), reason, message: clip(message), instances: shown };
}

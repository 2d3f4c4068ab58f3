import { type CenterStatus, type HeldStatus, MAX_HELD, MAX_HELD_INSTANCES, type RecordStatus } from '../api/status.js';
import type { Assessment, LocatedHold } from './assessment.js';
import { clip, conditionsOf, isFine, type Standing, worstOf } from './conditions.js';
import { type Placement, statusIn } from './placement.js';
import type { RecordResource } from './record-resource.js';

const NO_DEFAULT_CENTER: Standing = {
  reason: 'CenterNotFound',
  message: 'no MetadataCenter is a default one; set spec.default on one, or name centers in spec.centers',
};

/** How the resource stands as a whole. It is Ready only when every center holds this generation. */
export function summarize(resource: RecordResource, { placements, leftovers, holds }: Assessment): Standing {
  const inCenter = (center: string, standing: Standing, lead = ''): Standing => ({
    ...standing,
    message: `center ${center}: ${lead}${standing.message}`,
  });
  const writes = placements.flatMap(({ center, standing }) => (standing ? [inCenter(center, standing)] : []));
  const removals = leftovers.flatMap(({ center, failures }) =>
    failures.map((failure) => inCenter(center, failure, 'cannot remove what was written: ')),
  );
  // A revision held past its history limit is routine in a rollout. Only a deletion is kept waiting by one.
  const held = resource.deleting
    ? holds.map(({ center, reason, message }) => inCenter(center, { reason, message }))
    : [];

  const { invalid } = resource.intent;
  if (invalid !== undefined && !resource.deleting) return { reason: 'InvalidSpec', message: invalid, stalled: true };
  const worst = worstOf([...writes, ...removals, ...held]);
  if (worst) return worst;
  if (placements.length === 0) return NO_DEFAULT_CENTER;
  return { reason: 'Synced', message: `stored in ${placements.map(({ center }) => center).join(', ')}` };
}

export function statusOf(resource: RecordResource, assessment: Assessment, standing: Standing): RecordStatus {
  const { generation, reconcileAt, status } = resource;
  const id = resource.intent.declaration?.record.id;
  const centers = assessment.placements.map((placement) => centerStatusOf(resource, placement, standing));
  const held = assessment.holds.slice(0, MAX_HELD).map(heldStatusOf);
  return {
    observedGeneration: generation,
    conditions: conditionsOf(standing, generation, status.conditions),
    lastHandledReconcileAt: reconcileAt,
    revision: id?.kind === 'app' ? id.revision : undefined,
    centers: centers.length > 0 ? centers : lastKnownCenters(resource, standing),
    held: held.length > 0 ? held : undefined,
  };
}

function centerStatusOf(resource: RecordResource, placement: Placement, overall: Standing): CenterStatus {
  const { center, standing = overall } = placement;
  // A spell without a usable center must not make us forget which key was ours.
  const { key, storedIn } = placement.key === undefined ? (statusIn(resource, center) ?? placement) : placement;
  return {
    name: center,
    key,
    state: standing.reason,
    message: isFine(standing) ? undefined : clip(standing.message),
    storedIn,
  };
}

function lastKnownCenters({ status, deleting }: RecordResource, { reason }: Standing): CenterStatus[] | undefined {
  return deleting
    ? status.centers
    : status.centers?.map(({ name, key, storedIn }) => ({ name, key, state: reason, storedIn }));
}

function heldStatusOf({ center, key, subject, reason, message, instances }: LocatedHold): HeldStatus {
  const shown = instances.slice(0, MAX_HELD_INSTANCES).map((instance) => instance.slice(0, 255));
  return { center, key, subject: subject.slice(0, 255), reason, message: clip(message), instances: shown };
}

import { type Centers, type Connection, centerNamesOf } from '../centers/center.js';
import type { Gap } from '../centers/population.js';
import type { RecordResource } from './resource.js';
import { statusIn, type Target } from './target.js';

/** The centers that a resource is meant for, and in whose present place its records have not been verified. */
export function gapsOf(resource: RecordResource, targets: readonly Target[], centers: Centers): Map<string, Gap> {
  const gaps = new Map<string, Gap>();
  for (const name of resource.deleting ? [] : centerNamesOf(resource.intent.policy, centers)) {
    const gap = gapOf(
      resource,
      name,
      targets.find(({ center }) => center === name),
      centers.get(name)?.connection,
    );
    if (gap) gaps.set(name, gap);
  }
  return gaps;
}

/** A resource with an invalid spec has no target. */
function gapOf(
  resource: RecordResource,
  name: string,
  target: Target | undefined,
  connection: Connection | undefined,
): Gap | undefined {
  const earlier = statusIn(resource, name);
  const wasHere = connection !== undefined && (target ?? earlier)?.storedIn === connection.fingerprint;
  const readiness = target?.readiness ?? { reason: 'InvalidSpec' };
  if (readiness === 'pending') return { kind: earlier || !resource.status.centers ? 'new' : 'arriving' };

  switch (readiness.reason) {
    // A refused resource is not meant for the center, and the key of a conflict has the owner's record.
    case 'Synced':
    case 'AccessDenied':
    case 'Conflict':
      return undefined;
    // These are no longer looked at, so what was last seen counts.
    case 'Suspended':
    case 'InvalidSpec':
      return wasHere ? undefined : { kind: 'failed', reason: readiness.reason };
    default:
      return { kind: 'failed', reason: readiness.reason };
  }
}

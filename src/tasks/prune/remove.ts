import { parseMapping } from '../../dubbo/mapping.js';
import type { Store } from '../../stores/contract.js';
import { type Converged, convergeAll, type UnkeyedClaim } from '../../sync/converge-all.js';
import type { Hold, RemovalGuard } from '../../sync/hold.js';
import type { Removal } from './plan.js';

/** So many definitions are checked and then removed together. */
const BATCH = 256;

export interface RemovalResult {
  readonly removal: Removal;
  /** `Removed`, `Absent`, `Changed`, the reason of a hold, or that of a failure. */
  readonly result: string;
  readonly message?: string | undefined;
}

interface Release extends UnkeyedClaim {
  readonly removal: Removal;
}

/** Removes each record only if it is still unused and still the one in the backup. Names go before what they lead to. */
export async function removeAll(
  store: Store,
  removals: readonly Removal[],
  guard: RemovalGuard,
  onConverged?: () => void,
): Promise<RemovalResult[]> {
  const release = async (some: readonly Removal[]): Promise<RemovalResult[]> =>
    (await convergeAll(store, some.map(releaseOf), { guard, onConverged })).map(resultOf);
  const ofKind = (kind: string): Removal[] => removals.filter(({ record }) => record.id.kind === kind);

  const results = [await release(ofKind('mapping')), await release(ofKind('app'))];
  // No call depends on a definition, so the sync asks no guard about one. Here it shows that the application is back.
  for (const definitions = ofKind('definition'); definitions.length > 0; ) {
    const batch = definitions.splice(0, BATCH);
    const holds = await Promise.all(batch.map(({ record, application }) => guard(record.id, [application])));
    results.push(batch.flatMap((removal, index) => holds[index]?.map((hold) => heldResult(removal, hold)) ?? []));
    results.push(await release(batch.filter((_, index) => holds[index]?.length === 0)));
  }
  return results.flat();
}

function releaseOf(removal: Removal): Release {
  return { ...removal.record, removal, mode: 'release', claimant: { name: removal.application, seniority: [] } };
}

function resultOf({
  claim: { removal, names },
  state,
  message,
  action,
  before,
  holds = [],
}: Converged<Release>): RemovalResult {
  if (holds[0]) return heldResult(removal, holds[0]);
  if (state !== 'Released') return { removal, result: state, message };
  if (action) return { removal, result: 'Removed' };
  const isGone = names ? !parseMapping(before).includes(removal.application) : !before?.trim();
  return isGone
    ? { removal, result: 'Absent' }
    : { removal, result: 'Changed', message: 'it is no longer what the backup holds' };
}

function heldResult(removal: Removal, { reason, message }: Hold): RemovalResult {
  return { removal, result: reason, message };
}

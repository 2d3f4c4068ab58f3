import { parseMapping } from '../../dubbo/mapping.js';
import type { Store } from '../../stores/contract.js';
import { StoreError } from '../../stores/errors.js';
import { type Converged, convergeAll, type UnkeyedClaim } from '../../sync/converge-all.js';
import { type Hold, isHold, type RemovalGuard } from '../../sync/hold.js';
import type { DesiredRecord } from '../../sync/record.js';
import { listedIn } from '../../usage/judge.js';
import { type Candidate, hashOf, readCandidates, recordOf, slicesOf } from './candidates.js';
import { isInChild, listerAmong } from './plan.js';

export interface RemovalResult {
  readonly candidate: Candidate;
  /** `Removed`, `Absent`, `Changed`, `Kept`, the reason of a hold, or that of a failure. */
  readonly result: string;
  readonly message?: string | undefined;
}

interface Release extends UnkeyedClaim {
  readonly candidate: Candidate;
}

const ABSENT = { result: 'Absent', message: undefined };
const CHANGED = { result: 'Changed', message: 'it is no longer what the plan was made for' };

/** The records of a slice that are still as they were listed. The others go to `onResult`. */
export async function reread(
  store: Store,
  slice: readonly Candidate[],
  onResult: (removal: RemovalResult) => void,
): Promise<{ candidate: Candidate; record: DesiredRecord }[]> {
  const each = slice.map(async (candidate) => {
    // A name is its own value.
    if (candidate.id.kind === 'mapping') return [{ candidate, record: recordOf(candidate, '') }];
    try {
      const { value = '' } = (await store.read(candidate.key)) ?? {};
      if (hashOf(value) === candidate.hash) return [{ candidate, record: recordOf(candidate, value) }];
      onResult({ candidate, ...(value.trim() ? CHANGED : ABSENT) });
    } catch (error) {
      const { reason, message } = StoreError.from(error);
      onResult({ candidate, result: reason, message });
    }
    return [];
  });
  return (await Promise.all(each)).flat();
}

/** Removes each record only if it is still unused and still the one in the backup. */
export async function removeAll(
  store: Store,
  candidates: readonly Candidate[],
  guard: RemovalGuard,
  onResult: (removal: RemovalResult) => void,
): Promise<void> {
  async function remove(some: readonly Candidate[]): Promise<void> {
    for (const slice of slicesOf(some)) {
      const releases = (await reread(store, await withoutHeldDefinitions(slice), onResult)).map(releaseOf);
      for (const converged of await convergeAll(store, releases, { guard })) onResult(resultOf(converged));
    }
  }

  /** No call depends on a definition, so the sync asks no guard about one. Here it shows that the application is back. */
  async function withoutHeldDefinitions(slice: readonly Candidate[]): Promise<Candidate[]> {
    const each = slice.map(async (candidate) => {
      const hold =
        candidate.id.kind === 'definition' && (await guard(candidate.id, [candidate.application])).find(isHold);
      if (hold) onResult(heldResult(candidate, hold));
      return hold ? [] : [candidate];
    });
    return (await Promise.all(each)).flat();
  }

  const documents = candidates.filter(({ id }) => id.kind !== 'mapping');
  await remove(documents.filter(isInChild));
  await remove(documents.filter((candidate) => !isInChild(candidate)));
  const names = candidates.filter(({ id }) => id.kind === 'mapping');
  await remove(await withoutListed(store, names, onResult));
}

/** A revision may have stayed after all, or have been written by a provider that is starting and found its name there. */
async function withoutListed(
  store: Store,
  names: readonly Candidate[],
  onResult: (removal: RemovalResult) => void,
): Promise<Candidate[]> {
  if (names.length === 0) return [];
  try {
    const listerOf = listerAmong(await readCandidates(store));
    return names.filter((candidate) => {
      const revision = listerOf(candidate);
      if (revision) onResult({ candidate, result: 'Kept', message: listedIn(revision) });
      return !revision;
    });
  } catch (error) {
    const { reason, message } = StoreError.from(error);
    for (const candidate of names) onResult({ candidate, result: reason, message });
    return [];
  }
}

function releaseOf({ candidate, record }: { candidate: Candidate; record: DesiredRecord }): Release {
  return { ...record, candidate, mode: 'release', claimant: { name: candidate.application, seniority: [] } };
}

function resultOf({
  claim: { candidate, names },
  state,
  message,
  action,
  before,
  holds = [],
}: Converged<Release>): RemovalResult {
  if (holds[0]) return heldResult(candidate, holds[0]);
  if (state !== 'Released') return { candidate, result: state, message };
  if (action) return { candidate, result: 'Removed' };
  const isGone = names ? !parseMapping(before).includes(candidate.application) : !before?.trim();
  return { candidate, ...(isGone ? ABSENT : CHANGED) };
}

function heldResult(candidate: Candidate, { reason, message }: Hold): RemovalResult {
  return { candidate, result: reason === 'RecentlyInUse' ? 'InUse' : reason, message };
}

import { parseMapping } from '../../dubbo/mapping.js';
import type { Store } from '../../stores/contract.js';
import { StoreError } from '../../stores/errors.js';
import { type Converged, convergeAll, type UnkeyedClaim } from '../../sync/converge-all.js';
import { type Hold, isHold, type RemovalGuard } from '../../sync/hold.js';
import type { DesiredRecord } from '../../sync/record.js';
import { listedIn } from '../../usage/judge.js';
import { type Entry, hashOf, readEntries, recordOf, slicesOf } from './entries.js';
import { isInChild, listerAmong } from './plan.js';

export interface Outcome {
  readonly entry: Entry;
  /** `Removed`, `Absent`, `Changed`, `Kept`, the reason of a hold, or that of a failure. */
  readonly result: string;
  readonly message?: string | undefined;
}

interface Release extends UnkeyedClaim {
  readonly entry: Entry;
}

const ABSENT = { result: 'Absent', message: undefined };
const CHANGED = { result: 'Changed', message: 'it is no longer what the plan was made for' };

/** The records of a slice that are still as they were listed. The others go to `onOutcome`. */
export async function reread(
  store: Store,
  slice: readonly Entry[],
  onOutcome: (outcome: Outcome) => void,
): Promise<{ entry: Entry; record: DesiredRecord }[]> {
  const each = slice.map(async (entry) => {
    // A name is its own value.
    if (entry.id.kind === 'mapping') return [{ entry, record: recordOf(entry, '') }];
    try {
      const { value = '' } = (await store.read(entry.key)) ?? {};
      if (hashOf(value) === entry.hash) return [{ entry, record: recordOf(entry, value) }];
      onOutcome({ entry, ...(value.trim() ? CHANGED : ABSENT) });
    } catch (error) {
      const { reason, message } = StoreError.from(error);
      onOutcome({ entry, result: reason, message });
    }
    return [];
  });
  return (await Promise.all(each)).flat();
}

/** Removes each record only if it is still unused and still the one in the backup. */
export async function removeAll(
  store: Store,
  entries: readonly Entry[],
  guard: RemovalGuard,
  onOutcome: (outcome: Outcome) => void,
): Promise<void> {
  async function remove(some: readonly Entry[]): Promise<void> {
    for (const slice of slicesOf(some)) {
      const releases = (await reread(store, await withoutHeldDefinitions(slice), onOutcome)).map(releaseOf);
      for (const converged of await convergeAll(store, releases, { guard })) onOutcome(outcomeOf(converged));
    }
  }

  /** No call depends on a definition, so the sync asks no guard about one. Here it shows that the application is back. */
  async function withoutHeldDefinitions(slice: readonly Entry[]): Promise<Entry[]> {
    const each = slice.map(async (entry) => {
      const hold = entry.id.kind === 'definition' && (await guard(entry.id, [entry.application])).find(isHold);
      if (hold) onOutcome(heldOutcome(entry, hold));
      return hold ? [] : [entry];
    });
    return (await Promise.all(each)).flat();
  }

  const documents = entries.filter(({ id }) => id.kind !== 'mapping');
  await remove(documents.filter(isInChild));
  await remove(documents.filter((entry) => !isInChild(entry)));
  await remove(
    await withoutListed(
      store,
      entries.filter(({ id }) => id.kind === 'mapping'),
      onOutcome,
    ),
  );
}

/** A revision may have stayed after all, or have been written by a provider that is starting and found its name there. */
async function withoutListed(
  store: Store,
  names: readonly Entry[],
  onOutcome: (outcome: Outcome) => void,
): Promise<Entry[]> {
  if (names.length === 0) return [];
  try {
    const listerOf = listerAmong(await readEntries(store));
    return names.filter((entry) => {
      const revision = listerOf(entry);
      if (revision) onOutcome({ entry, result: 'Kept', message: listedIn(revision) });
      return !revision;
    });
  } catch (error) {
    const { reason, message } = StoreError.from(error);
    for (const entry of names) onOutcome({ entry, result: reason, message });
    return [];
  }
}

function releaseOf({ entry, record }: { entry: Entry; record: DesiredRecord }): Release {
  return { ...record, entry, mode: 'release', claimant: { name: entry.application, seniority: [] } };
}

function outcomeOf({
  claim: { entry, names },
  state,
  message,
  action,
  before,
  holds = [],
}: Converged<Release>): Outcome {
  if (holds[0]) return heldOutcome(entry, holds[0]);
  if (state !== 'Released') return { entry, result: state, message };
  if (action) return { entry, result: 'Removed' };
  const isGone = names ? !parseMapping(before).includes(entry.application) : !before?.trim();
  return { entry, ...(isGone ? ABSENT : CHANGED) };
}

function heldOutcome(entry: Entry, { reason, message }: Hold): Outcome {
  return { entry, result: reason === 'RecentlyInUse' ? 'InUse' : reason, message };
}

import type { Store } from '../stores/contract.js';
import { StoreError } from '../stores/errors.js';
import type { Claim } from './claim.js';
import { converge } from './converge.js';
import type { Outcome } from './outcome.js';
import { locate } from './record.js';
import type { Action, RemovalGuard } from './verdict.js';

const KEYS_IN_FLIGHT = 256;

const RACED: Outcome = { state: 'Contested', message: 'another writer changed the key at every attempt; try again' };

/** A claim whose key is yet to be found. */
export type Wish = Omit<Claim, 'key'>;

export interface Settled<Asked extends Wish = Wish> extends Outcome {
  readonly wish: Asked;
  /** Undefined when the store cannot hold the record. */
  readonly key?: string | undefined;
  /** What the key held. */
  readonly before?: string | undefined;
  /** What was done to the key for this wish's sake, or would be in a dry run. */
  readonly action?: Action | undefined;
}

export interface ConvergeAllOptions {
  readonly dryRun?: boolean | undefined;
  readonly guard?: RemovalGuard | undefined;
  readonly onSettled?: (() => void) | undefined;
}

/**
 * One pass over many keys, for a caller that does not stay to watch. Wishes for one key share a read and a write.
 * Never rejects: a failure is an outcome.
 */
export async function convergeAll<Asked extends Wish>(
  store: Store,
  wishes: readonly Asked[],
  options: ConvergeAllOptions = {},
): Promise<Settled<Asked>[]> {
  const results = new Map<Wish, Settled<Asked>>();
  const settle = (result: Settled<Asked>): void => {
    results.set(result.wish, result);
    options.onSettled?.();
  };

  const byKey = groupByKey(store, wishes, (wish, error) => settle({ wish, ...outcomeOf(error) }));
  const waiting = byKey.entries();
  const work = async (): Promise<void> => {
    for (const [key, own] of waiting) (await convergeKey(store, key, own, options)).forEach(settle);
  };
  await Promise.all(Array.from({ length: KEYS_IN_FLIGHT }, work));
  return wishes.flatMap((wish) => results.get(wish) ?? []);
}

/** Pure. What the store cannot hold goes to `onRefused`. */
export function groupByKey<Asked extends Wish>(
  store: Store,
  wishes: readonly Asked[],
  onRefused: (wish: Asked, error: StoreError) => void,
): Map<string, Asked[]> {
  const byKey = new Map<string, Asked[]>();
  for (const wish of wishes) {
    try {
      const key = locate(store, wish);
      const own = byKey.get(key);
      if (own) own.push(wish);
      else byKey.set(key, [wish]);
    } catch (error) {
      onRefused(wish, StoreError.from(error));
    }
  }
  return byKey;
}

async function convergeKey<Asked extends Wish>(
  store: Store,
  key: string,
  wishes: readonly Asked[],
  { dryRun, guard }: ConvergeAllOptions,
): Promise<Settled<Asked>[]> {
  const claims = wishes.map((wish) => ({ ...wish, key }));
  try {
    const { result, stored, plan } = await converge(store, key, { claims: () => claims, guard, permit: () => !dryRun });
    return wishes.map((wish, index) => {
      const { acts, ...verdict } = plan.verdicts[index] ?? { state: 'Waiting' };
      if (acts && result === 'raced') return { wish, key, ...RACED };
      return { wish, key, ...verdict, before: stored?.value, action: acts ? plan.action : undefined };
    });
  } catch (error) {
    return wishes.map((wish) => ({ wish, key, ...outcomeOf(StoreError.from(error)) }));
  }
}

function outcomeOf({ reason, message }: StoreError): Outcome {
  return { state: reason, message };
}

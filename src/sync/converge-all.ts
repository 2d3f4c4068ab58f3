import type { Layout, Store } from '../stores/contract.js';
import { StoreError } from '../stores/errors.js';
import type { Claim } from './claim.js';
import { converge } from './converge.js';
import type { RemovalGuard } from './hold.js';
import type { Action } from './plan-types.js';
import { locate } from './record.js';
import type { ClaimResult } from './result.js';

const KEYS_IN_FLIGHT = 256;

const RACED: ClaimResult = {
  state: 'Contested',
  message: 'another writer changed the key at every attempt; try again',
};

/** A claim whose key is yet to be found. */
export type UnkeyedClaim = Omit<Claim, 'key'>;

export interface Converged<Asked extends UnkeyedClaim = UnkeyedClaim> extends ClaimResult {
  readonly claim: Asked;
  /** Undefined when the store cannot hold the record. */
  readonly key?: string | undefined;
  /** What the key held. */
  readonly before?: string | undefined;
  /** What was done to the key for this claim's sake, or would be in a dry run. */
  readonly action?: Action | undefined;
}

export interface ConvergeAllOptions {
  readonly dryRun?: boolean | undefined;
  readonly guard?: RemovalGuard | undefined;
  readonly onConverged?: (() => void) | undefined;
}

/**
 * One pass over many keys, for a caller that does not stay to watch. Claims for one key share a read and a write.
 * Never rejects: a failure is a result.
 */
export async function convergeAll<Asked extends UnkeyedClaim>(
  store: Store,
  claims: readonly Asked[],
  options: ConvergeAllOptions = {},
): Promise<Converged<Asked>[]> {
  const results = new Map<UnkeyedClaim, Converged<Asked>>();
  const settle = (result: Converged<Asked>): void => {
    results.set(result.claim, result);
    options.onConverged?.();
  };

  const byKey = groupByKey(store, claims, (claim, error) => settle({ claim, ...resultOf(error) }));
  const waiting = byKey.entries();
  const work = async (): Promise<void> => {
    for (const [key, own] of waiting) (await convergeKey(store, key, own, options)).forEach(settle);
  };
  await Promise.all(Array.from({ length: KEYS_IN_FLIGHT }, work));
  return claims.flatMap((claim) => results.get(claim) ?? []);
}

/** Pure. What the store cannot hold goes to `onRefused`. */
export function groupByKey<Asked extends UnkeyedClaim>(
  store: Layout,
  claims: readonly Asked[],
  onRefused: (claim: Asked, error: StoreError) => void,
): Map<string, Asked[]> {
  const byKey = new Map<string, Asked[]>();
  for (const claim of claims) {
    try {
      const key = locate(store, claim);
      const own = byKey.get(key);
      if (own) own.push(claim);
      else byKey.set(key, [claim]);
    } catch (error) {
      onRefused(claim, StoreError.from(error));
    }
  }
  return byKey;
}

async function convergeKey<Asked extends UnkeyedClaim>(
  store: Store,
  key: string,
  claims: readonly Asked[],
  { dryRun, guard }: ConvergeAllOptions,
): Promise<Converged<Asked>[]> {
  const keyed = claims.map((claim) => ({ ...claim, key }));
  try {
    const { ending, stored, plan } = await converge(store, key, { claims: () => keyed, guard, permit: () => !dryRun });
    return claims.map((claim, index) => {
      // Where they are equal, one copy of the text is kept, not two.
      const before = stored && stored.value === claim.value ? claim.value : stored?.value;
      const { acts, ...result } = plan.results[index] ?? { state: 'Waiting' };
      if (acts && ending === 'raced') return { claim, key, ...RACED };
      return { claim, key, ...result, before, action: acts ? plan.action : undefined };
    });
  } catch (error) {
    return claims.map((claim) => ({ claim, key, ...resultOf(StoreError.from(error)) }));
  }
}

function resultOf({ reason, message }: StoreError): ClaimResult {
  return { state: reason, message };
}

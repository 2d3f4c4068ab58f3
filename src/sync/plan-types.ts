import type { Claim } from './claim.js';
import type { Hold } from './hold.js';
import type { ClaimResult } from './result.js';

export type Action = { readonly type: 'write'; readonly value: string } | { readonly type: 'remove' };

export interface Plan {
  /** Undefined when the store is to be left as it is. */
  readonly action: Action | undefined;
  /** One for each claim, in the order given. */
  readonly results: readonly ClaimResult[];
  /** The revision or the mapping names that the action removes and that a `RemovalGuard` may hold. */
  readonly removals: readonly string[];
}

export interface PlanPolicy {
  /** As `Claim.established`, for a caller that has seen this key hold its record. */
  readonly established?: boolean | undefined;
  /** Beats `Claim.incumbent`, for a caller that has seen whose content the key held. */
  readonly isIncumbent?: ((claim: Claim) => boolean) | undefined;
  readonly holds?: readonly Hold[] | undefined;
  /** Why claims may be missing. Then nothing is removed, not even by force, and no record changes its owner. */
  readonly removalsPaused?: Omit<Hold, 'subject'> | undefined;
}

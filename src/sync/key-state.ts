import { asksTheSame, type Claim } from './claim.js';
import { RepairBackoff } from './repair-backoff.js';
import type { ClaimResult } from './result.js';

/** One claim, with what has been found out about it. A claim that changes is tracked anew. */
export interface TrackedClaim {
  readonly claim: Claim;
  result?: ClaimResult;
  /** It has been satisfied before, so a write for its sake is a repair. */
  wasSynced?: boolean;
  /** As `Claim.incumbent`, and kept up to date. It outlasts a change of the claim. */
  incumbent: boolean;
}

/** Everything known about one key: all claims on it, and how syncing it has gone. */
export class KeyState {
  readonly backoff = new RepairBackoff();
  readonly stopWatching: () => void;
  /** Failed passes in a row. */
  failures = 0;
  /** The key has been seen to hold a claimant's record. */
  established = false;
  lastWriteAt = -Infinity;

  readonly #tracked = new Map<string, readonly TrackedClaim[]>();
  #claims: readonly Claim[] | undefined;

  constructor(stopWatching: () => void) {
    this.stopWatching = stopWatching;
  }

  get claims(): readonly Claim[] {
    return (this.#claims ??= [...this.#tracked.values()].flat().map((tracked) => tracked.claim));
  }

  get claimants(): number {
    return this.#tracked.size;
  }

  find(claim: Claim): TrackedClaim | undefined {
    return this.#tracked.get(claim.claimant.name)?.find((tracked) => asksTheSame(tracked.claim, claim));
  }

  /** Replaces one claimant's claims on this key. True if they now ask for something else. */
  setClaims(claimant: string, claims: readonly Claim[]): boolean {
    const before = this.#tracked.get(claimant) ?? [];
    const after = claims.map(
      (claim) => this.find(claim) ?? { claim, incumbent: before[0]?.incumbent ?? claim.incumbent ?? false },
    );
    if (after.length === before.length && after.every((tracked) => before.includes(tracked))) return false;
    if (after.length > 0) this.#tracked.set(claimant, after);
    else this.#tracked.delete(claimant);
    this.#claims = undefined;
    return true;
  }
}

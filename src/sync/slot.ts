import { asksTheSame, type Claim } from './claim.js';
import { Contest } from './contest.js';
import type { Outcome } from './outcome.js';

/** One claim, with what has been found out about it. A claim that changes gets a new entry. */
export interface Entry {
  readonly claim: Claim;
  outcome?: Outcome;
  /** It has been satisfied before, so a write for its sake is a repair. */
  wasSynced?: boolean;
}

/** Everything known about one key: all claims on it, and how syncing it has gone. */
export class Slot {
  readonly contest = new Contest();
  readonly stopWatching: () => void;
  /** Failed passes in a row. */
  failures = 0;
  /** The key has been seen to hold a claimant's record. */
  established = false;
  lastWriteAt = -Infinity;

  readonly #entries = new Map<string, readonly Entry[]>();
  #claims: readonly Claim[] | undefined;

  constructor(stopWatching: () => void) {
    this.stopWatching = stopWatching;
  }

  get claims(): readonly Claim[] {
    return (this.#claims ??= [...this.#entries.values()].flat().map((entry) => entry.claim));
  }

  get claimants(): number {
    return this.#entries.size;
  }

  entryOf(claim: Claim): Entry | undefined {
    return this.#entries.get(claim.claimant.name)?.find((entry) => asksTheSame(entry.claim, claim));
  }

  /** Replaces one claimant's claims on this key. True if they now ask for something else. */
  setClaims(claimant: string, claims: readonly Claim[]): boolean {
    const before = this.#entries.get(claimant) ?? [];
    const after = claims.map((claim) => this.entryOf(claim) ?? { claim });
    if (after.length === before.length && after.every((entry) => before.includes(entry))) return false;
    if (after.length > 0) this.#entries.set(claimant, after);
    else this.#entries.delete(claimant);
    this.#claims = undefined;
    return true;
  }
}

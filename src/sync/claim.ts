import type { DesiredRecord } from './record.js';

/** What a claim asks of its key. Every mode but `release` keeps others from removing what it names. */
export type ClaimMode =
  /** Write it, and repair it. */
  | 'enforce'
  /** About to enforce, once the claimant has recorded its intent. Until then nothing can be handed over to it. */
  | 'announce'
  /** Compare, and never write. */
  | 'report'
  /** Leave it as it is, whatever it holds. */
  | 'keep'
  /** About to release, once the claimant knows that it may. It owns nothing, and nothing can be handed over to it. */
  | 'defer'
  /** Remove it, unless another claim wants it. With a `value`, only if that is stored or the claimant is incumbent. */
  | 'release';

export interface Claimant {
  /** Unique, and shown to the loser of a conflict. */
  readonly name: string;
  /** Compared item by item, then by name: the lowest gets a definition or a revision that has no owner. */
  readonly seniority: readonly number[];
}

/** "This claimant wants this record, or these names in this mapping, at this key." */
export interface Claim extends DesiredRecord {
  readonly claimant: Claimant;
  readonly key: string;
  readonly mode: ClaimMode;
  /** Globs for the unclaimed names to remove from a mapping. */
  readonly evicts?: readonly string[] | undefined;
  /** The key is known to have held this claimant's record, so whatever else is there now is damage, not foreign. */
  readonly established?: boolean | undefined;
  /** The key last held this claimant's content. It stays the owner through an edit of its own, and through damage. */
  readonly incumbent?: boolean | undefined;
  /** Globs: a stored revision that exports any other interface is not this claimant's to replace or remove. */
  readonly interfaces?: readonly string[] | undefined;
  /** Remove even what is in use. */
  readonly force?: boolean | undefined;
  /** A new value makes an otherwise unchanged claim be verified again. */
  readonly nonce?: string | undefined;
}

/** The claim will soon ask for something else, so another claimant cannot count on it. */
export function isProvisional({ mode }: Claim): boolean {
  return mode === 'announce' || mode === 'defer';
}

/** The claim asks nothing of the store, so it gets no answer. */
export function isIdle(claim: Claim): boolean {
  return claim.mode === 'keep' || isProvisional(claim);
}

export function bySeniority({ claimant: a }: Claim, { claimant: b }: Claim): number {
  const difference = a.seniority.map((rank, index) => rank - (b.seniority[index] ?? 0)).find(Boolean);
  return difference ?? Number(a.name > b.name) - Number(a.name < b.name);
}

/** Whether what was found for one claim of a claimant also answers the other. */
export function asksTheSame(a: Claim, b: Claim): boolean {
  if (a === b) return true;
  return (
    a.key === b.key &&
    a.mode === b.mode &&
    a.nonce === b.nonce &&
    a.value === b.value &&
    a.merge === b.merge &&
    a.force === b.force &&
    sameList(a.names, b.names) &&
    sameList(a.evicts, b.evicts)
  );
}

function sameList(a: readonly string[] = [], b: readonly string[] = []): boolean {
  return a === b || (a.length === b.length && a.every((item, index) => item === b[index]));
}

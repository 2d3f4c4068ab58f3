import { isRecord, sameRecord } from '../dubbo/equality.js';
import { matchesAny } from '../support/glob.js';
import { bySeniority, type Claim } from './claim.js';
import type { PlanPolicy } from './plan-types.js';
import { interfacesOf } from './record.js';

/**
 * Who decides the content of a definition or a revision. In this order, and among equals the most senior:
 *
 * 1. a writer whose content is stored;
 * 2. a writer whose content was stored last, and has since been edited or damaged;
 * 3. a claimant that keeps what it stored, such as a suspended one;
 * 4. any other writer.
 */
export function ownerOf(claims: readonly Claim[], stored: string | undefined, policy: PlanPolicy): Claim | undefined {
  const storedLast = (claim: Claim): boolean => isIncumbent(claim, policy);
  const ranked = claims.toSorted(bySeniority);
  const writers = ranked.filter(({ mode }) => mode === 'enforce' || mode === 'announce');
  if (writers.length === 1 && claims.length === 1) return writers[0];
  if (stored === undefined) return writers.find(storedLast) ?? writers[0];
  return (
    writers.find(({ id, value }) => value !== undefined && sameRecord(id, value, stored)) ??
    writers.find(storedLast) ??
    ranked.find((claim) => claim.mode === 'keep' && storedLast(claim) && isRecord(claim.id, stored)) ??
    writers[0]
  );
}

export function isIncumbent(claim: Claim, policy: PlanPolicy): boolean {
  return policy.isIncumbent?.(claim) ?? claim.incumbent ?? false;
}

/** An interface that the stored revision exports and the claimant may not use. */
export function forbiddenInterface({ id, interfaces }: Claim, stored: string | undefined): string | undefined {
  return interfaces && interfacesOf({ id, value: stored }).find((name) => !matchesAny(interfaces, name));
}

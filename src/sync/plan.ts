import type { Claim } from './claim.js';
import { planDocument } from './plan-document.js';
import { planMapping } from './plan-mapping.js';
import type { Plan, PlanPolicy } from './plan-types.js';
import { valueOver } from './record.js';

/** Decides what one key should hold, given every claim on it and what it holds now. Pure. */
export function plan(claims: readonly Claim[], stored: string | undefined, policy: PlanPolicy = {}): Plan {
  const established = policy.established || claims.some((claim) => claim.established);
  const planner = claims[0]?.id.kind === 'mapping' ? planMapping : planDocument;
  // A blank value is no record, for Dubbo as for us.
  const value = stored?.trim() ? stored : undefined;
  // From here on, a claim that merges is one like any other. The caller knows it only as it was given.
  const merged = claims.map((claim) => {
    const wanted = valueOver(claim, value);
    return wanted === claim.value ? claim : { ...claim, value: wanted };
  });
  const { isIncumbent } = policy;
  const asGiven = isIncumbent && ((claim: Claim) => isIncumbent(claims[merged.indexOf(claim)] ?? claim));
  return planner(merged, value, { ...policy, established, isIncumbent: asGiven });
}

import type { Claim } from './claim.js';
import { planDocument } from './plan-document.js';
import { planMapping } from './plan-mapping.js';
import type { Plan, PlanPolicy } from './plan-types.js';

/** Decides what one key should hold, given every claim on it and what it holds now. Pure. */
export function plan(claims: readonly Claim[], stored: string | undefined, policy: PlanPolicy = {}): Plan {
  const established = policy.established || claims.some((claim) => claim.established);
  const planner = claims[0]?.id.kind === 'mapping' ? planMapping : planDocument;
  // A blank value is no record, for Dubbo as for us.
  return planner(claims, stored?.trim() ? stored : undefined, { ...policy, established });
}

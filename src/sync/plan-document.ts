import { isRecord, sameRecord } from '../dubbo/equality.js';
import { type Claim, isIdle, isProvisional } from './claim.js';
import type { Hold } from './hold.js';
import { forbiddenInterface, isIncumbent, ownerOf } from './ownership.js';
import type { Plan, PlanPolicy } from './plan-types.js';
import { type ClaimResult, drifted, FOREIGN, RELEASED, SYNCED, WAITING } from './result.js';

/** A definition or a revision has one owner. Others share it if they want the same. */
export function planDocument(claims: readonly Claim[], stored: string | undefined, policy: PlanPolicy): Plan {
  // A claimant that may not touch what is stored stands in nobody's way.
  const refusals = claims.map((claim) => refusalOf(claim, stored));
  const allowed = claims.filter((_, index) => !refusals[index]);
  const planner = allowed.every(({ mode }) => mode === 'release') ? planRemoval : planContent;
  const { action, removals, resultOf } = planner(allowed, stored, policy);
  return { action, removals, results: claims.map((claim, index) => refusals[index] ?? resultOf(claim)) };
}

type Decision = Omit<Plan, 'results'> & { readonly resultOf: (claim: Claim) => ClaimResult };

function refusalOf(claim: Claim, stored: string | undefined): ClaimResult | undefined {
  const forbidden = forbiddenInterface(claim, stored);
  if (forbidden === undefined) return undefined;
  const message = `the stored revision exports ${forbidden}, which the center's spec.access does not allow this namespace`;
  return isIdle(claim) ? WAITING : { state: 'AccessDenied', message };
}

function planContent(claims: readonly Claim[], stored: string | undefined, policy: PlanPolicy): Decision {
  const holders = claims.filter(({ mode }) => mode !== 'release');
  const owner = ownerOf(holders, stored, policy);
  // An owner that only keeps the key stands for what is stored there.
  const wanted = owner?.value ?? stored;
  const isWanted = ({ id }: Claim, value: string | undefined): boolean =>
    value !== undefined && wanted !== undefined && sameRecord(id, wanted, value);
  const inSync = !owner || isWanted(owner, stored);
  const isForeign = ({ id }: Claim): boolean => stored !== undefined && !policy.established && !isRecord(id, stored);
  const unseenOwner = inSync ? undefined : unseenOwnerOf(owner, stored, policy);
  const writer =
    inSync || isForeign(owner) || unseenOwner
      ? undefined
      : holders.find((claim) => claim.mode === 'enforce' && isWanted(claim, claim.value));

  // A claimant may go only once another one answers for what is stored.
  const handOver = (claim: Claim): ClaimResult => {
    if (unseenOwner) return { state: 'Held', holds: holdsOn(claim, policy) };
    return holders.every(isProvisional) ? WAITING : RELEASED;
  };
  const resultOf = (claim: Claim): ClaimResult => {
    if (claim.mode === 'release') return handOver(claim);
    if (isIdle(claim)) return WAITING;
    const agrees = isWanted(claim, claim.value);
    if (owner && !agrees) return conflictWith(owner);
    if (agrees && inSync) return SYNCED;
    if (isForeign(claim)) return FOREIGN;
    if (unseenOwner && claim.mode === 'enforce') return unseenOwner;
    if (writer) return { state: 'Synced', acts: true };
    return drifted(stored === undefined ? 'the record is missing' : 'the stored record differs');
  };
  const action = writer?.value === undefined ? undefined : ({ type: 'write', value: writer.value } as const);
  return { action, resultOf, removals: [] };
}

/** While claims may be missing, a record that is not the claimant's own may have an owner among them. */
function unseenOwnerOf(claim: Claim, stored: string | undefined, policy: PlanPolicy): ClaimResult | undefined {
  const unseen = policy.removalsPaused;
  if (!unseen || stored === undefined || isIncumbent(claim, policy)) return undefined;
  return { state: 'Conflict', message: `the key holds other content, and ${unseen.message}`, stalled: false };
}

function conflictWith({ claimant }: Claim): ClaimResult {
  return {
    state: 'Conflict',
    message: `${claimant.name} owns this key and wants other content; make the two equal, or change or delete one`,
  };
}

function planRemoval(releases: readonly Claim[], stored: string | undefined, policy: PlanPolicy): Decision {
  const release = releases.find((claim) => stored !== undefined && mayRemove(claim, stored, policy));
  if (!release) return { action: undefined, resultOf: () => RELEASED, removals: [] };
  const { id } = release;
  const holds = holdsOn(release, policy);
  if (holds.length > 0) return { action: undefined, resultOf: () => ({ state: 'Held', holds }), removals: [] };

  const removals = id.kind === 'app' && !releases.some((claim) => claim.force) ? [id.revision] : [];
  return { action: { type: 'remove' }, resultOf: () => ({ state: 'Released', acts: true }), removals };
}

function mayRemove(claim: Claim, stored: string, policy: PlanPolicy): boolean {
  const { id, value } = claim;
  return value === undefined || isIncumbent(claim, policy) ? isRecord(id, stored) : sameRecord(id, value, stored);
}

function holdsOn({ id }: Claim, { removalsPaused, holds = [] }: PlanPolicy): readonly Hold[] {
  const subject = id.kind === 'app' ? id.revision : id.interfaceName;
  return removalsPaused ? [{ subject, ...removalsPaused }] : holds;
}

import { isRecord, sameRecord } from '../dubbo/equality.js';
import { bySeniority, type Claim } from './claim.js';
import type { Plan, PlanPolicy } from './plan-types.js';
import { type ClaimResult, drifted, FOREIGN, RELEASED, SYNCED, WAITING } from './result.js';

/** A definition or a revision has one owner, the most senior claimant. Others share it if they want the same. */
export function planDocument(claims: readonly Claim[], stored: string | undefined, policy: PlanPolicy): Plan {
  const holders = claims.filter((claim) => claim.mode !== 'release').sort(bySeniority);
  const [owner] = holders;
  if (!owner) return planRemoval(claims, stored, policy);

  const wanted = owner.value ?? keptValue(owner, holders, stored);
  const isWanted = (value: string | undefined): boolean =>
    value !== undefined && wanted !== undefined && sameRecord(owner.id, wanted, value);
  const inSync = isWanted(stored);
  const foreign = !inSync && stored !== undefined && !policy.established && !isRecord(owner.id, stored);
  const writer =
    inSync || foreign ? undefined : holders.find((claim) => claim.mode === 'enforce' && isWanted(claim.value));

  const resultOf = ({ mode, value }: Claim): ClaimResult => {
    if (mode === 'release') return holders.every((holder) => holder.mode === 'announce') ? WAITING : RELEASED;
    if (mode === 'announce' || mode === 'keep') return WAITING;
    if (!isWanted(value)) return conflictWith(owner);
    if (inSync) return SYNCED;
    if (foreign) return FOREIGN;
    if (writer) return { state: 'Synced', acts: true };
    return drifted(stored === undefined ? 'the record is missing' : 'the stored record differs');
  };
  const action = writer?.value === undefined ? undefined : ({ type: 'write', value: writer.value } as const);
  return { action, results: claims.map(resultOf), removals: [] };
}

/** An owner that only keeps the key stands for what is stored there; if that is nothing, the next claimant decides. */
function keptValue(owner: Claim, holders: readonly Claim[], stored: string | undefined): string | undefined {
  if (stored !== undefined && isRecord(owner.id, stored)) return stored;
  return holders.find((claim) => claim.value !== undefined)?.value;
}

function conflictWith({ claimant }: Claim): ClaimResult {
  return {
    state: 'Conflict',
    message: `${claimant.name} owns this key and wants other content; make the two equal, or change or delete one`,
  };
}

function planRemoval(releases: readonly Claim[], stored: string | undefined, { holds = [] }: PlanPolicy): Plan {
  const all = (result: ClaimResult): ClaimResult[] => releases.map(() => result);
  const release = releases.find(
    ({ id, value }) =>
      stored !== undefined && (value === undefined ? isRecord(id, stored) : sameRecord(id, value, stored)),
  );
  if (!release) return { action: undefined, results: all(RELEASED), removals: [] };
  if (holds.length > 0) return { action: undefined, results: all({ state: 'Held', holds }), removals: [] };

  const forced = releases.some((claim) => claim.force);
  const removals = release.id.kind === 'app' && !forced ? [release.id.revision] : [];
  return { action: { type: 'remove' }, results: all({ state: 'Released', acts: true }), removals };
}

import { formatMapping, isMapping, parseMapping, spacedOnly } from '../dubbo/mapping.js';
import { matchesAny } from '../support/glob.js';
import { bySeniority, type Claim, isIdle, isProvisional } from './claim.js';
import type { Action, Plan, PlanPolicy } from './plan-types.js';
import { type ClaimResult, drifted, FOREIGN, RELEASED, WAITING } from './result.js';

/** Claims own names, not the mapping: every other writer's names stay, in their order, and ours are appended. */
export function planMapping(claims: readonly Claim[], stored: string | undefined, policy: PlanPolicy): Plan {
  const readable = isMapping(stored ?? '');
  if (!readable && !policy.established) {
    const results = claims.map(({ mode }) => (mode === 'release' ? RELEASED : FOREIGN));
    return { action: undefined, results, removals: [] };
  }

  const before = new Set(readable ? parseMapping(stored) : []);
  const claimed = namesOf(claims.filter(({ mode }) => mode !== 'release'));
  const unclaimed = [...before].filter((name) => !claimed.has(name));
  const unwantedBy = ({ mode, names = [], evicts }: Claim): string[] => {
    if (mode === 'release') return names.filter((name) => before.has(name) && !claimed.has(name));
    return evicts ? unclaimed.filter((name) => matchesAny(evicts, name)) : [];
  };

  const { removalsPaused: pause } = policy;
  const holds = pause ? unclaimed.map((subject) => ({ subject, ...pause })) : (policy.holds ?? []);
  const held = new Set(holds.map((hold) => hold.subject));
  const writers = claims.filter(({ mode }) => mode === 'enforce' || mode === 'release').sort(bySeniority);
  const removed = new Set(writers.flatMap(unwantedBy).filter((name) => !held.has(name)));
  const forced = new Set(writers.filter((claim) => claim.force).flatMap(unwantedBy));
  const enforced = namesOf(writers.filter(({ mode }) => mode === 'enforce'));
  const after = new Set([...before, ...enforced].filter((name) => !removed.has(name)));
  const spaced = new Set(readable ? spacedOnly(stored) : []);
  const needsWrite = (name: string): boolean => !before.has(name) || spaced.has(name);
  const action = removed.size > 0 || [...enforced].some(needsWrite) ? actionFor(after) : undefined;
  const answeredFor = namesOf(claims.filter((claim) => claim.mode !== 'release' && !isProvisional(claim)));

  const resultOf = (claim: Claim): ClaimResult => {
    const { mode, names = [] } = claim;
    if (isIdle(claim)) return WAITING;
    const unwanted = unwantedBy(claim);
    if (mode === 'report') return reportOn(names, unwanted, after, action ? new Set() : spaced);

    const removes = unwanted.some((name) => removed.has(name));
    const own = holds.filter((hold) => unwanted.includes(hold.subject));
    if (mode === 'enforce') return { state: 'Synced', acts: removes || names.some(needsWrite), holds: own };
    if (own.length > 0) return { state: 'Held', acts: removes, holds: own };
    const handedOver = names.every((name) => !after.has(name) || answeredFor.has(name));
    return { state: handedOver ? 'Released' : 'Waiting', acts: removes };
  };

  return {
    action,
    results: claims.map(resultOf),
    removals: [...removed].filter((name) => !forced.has(name)),
  };
}

function namesOf(claims: readonly Claim[]): Set<string> {
  return new Set(claims.flatMap((claim) => claim.names ?? []));
}

function actionFor(names: ReadonlySet<string>): Action {
  return names.size > 0 ? { type: 'write', value: formatMapping(names) } : { type: 'remove' };
}

function reportOn(
  wanted: readonly string[],
  unwanted: readonly string[],
  stored: ReadonlySet<string>,
  spaced: ReadonlySet<string>,
): ClaimResult {
  const missing = wanted.filter((name) => !stored.has(name));
  if (missing.length > 0) return drifted(`the mapping lacks ${missing.join(', ')}`);
  const unclean = wanted.filter((name) => spaced.has(name));
  if (unclean.length > 0) return drifted(`the mapping has spaces around ${unclean.join(', ')}`);
  const extra = unwanted.filter((name) => stored.has(name));
  return extra.length > 0 ? drifted(`the mapping also holds ${extra.join(', ')}`) : { state: 'Synced' };
}

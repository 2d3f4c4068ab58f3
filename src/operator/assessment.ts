import type { Claim } from '../sync/claim.js';
import type { Hold } from '../sync/verdict.js';
import type { Centers } from './center.js';
import { type Ledger, type LedgerPage, mergeRecords } from './ledger.js';
import { type Leftovers, leftoversOf } from './leftovers.js';
import { type Placement, place } from './placement.js';
import type { RecordResource } from './record-resource.js';

export interface LocatedHold extends Hold {
  readonly center: string;
  readonly key: string;
}

/** Everything that follows from a resource, the centers and what the stores have answered so far. */
export interface Assessment {
  readonly placements: readonly Placement[];
  readonly leftovers: readonly Leftovers[];
  /** By the center's name. */
  readonly claims: ReadonlyMap<string, readonly Claim[]>;
  readonly holds: readonly LocatedHold[];
  /** What the ledger should now say. */
  readonly ledger: Ledger;
  /** A store still owes an answer. */
  readonly pending: boolean;
}

/** Changes nothing, and is cheap enough to run on every event. */
export function assess(resource: RecordResource, centers: Centers): Assessment {
  const { declaration, policy } = resource.intent;
  const byDefault = !policy.centers?.length;
  const targets = byDefault
    ? [...centers.keys()].filter((name) => centers.get(name)?.isDefault)
    : (policy.centers ?? []);
  const placements =
    declaration && !resource.deleting
      ? targets.toSorted().map((name) => place(resource, declaration, name, centers.get(name)))
      : [];
  const leftovers = resource.ledger.pages.map((page) =>
    leftoversOf(resource, page, { center: centers.get(page.center), placements }),
  );

  const claims = new Map<string, readonly Claim[]>();
  for (const part of [...placements, ...leftovers])
    claims.set(part.center, [...(claims.get(part.center) ?? []), ...part.claims]);

  const pages = [...claims.keys()].sort().map((center): LedgerPage => {
    const intended = placements.find((placement) => placement.center === center)?.intended ?? [];
    const remaining = leftovers.find((leftover) => leftover.center === center)?.remaining ?? [];
    const earlier = resource.ledger.pages.find((page) => page.center === center);
    return {
      center,
      byDefault: earlier && intended.length === 0 ? earlier.byDefault : byDefault,
      records: mergeRecords([...remaining, ...intended]),
    };
  });

  return {
    placements,
    leftovers,
    claims,
    holds: [...claims].flatMap(([center, own]) => own.flatMap((claim) => holdsOn(claim, center, centers))),
    ledger: { firstSeen: resource.ledger.firstSeen, pages: pages.filter((page) => page.records.length > 0) },
    pending: placements.some(({ standing }) => !standing) || leftovers.some((leftover) => leftover.pending),
  };
}

function holdsOn(claim: Claim, center: string, centers: Centers): LocatedHold[] {
  const holds = centers.get(center)?.link?.sync.outcomeOf(claim)?.holds ?? [];
  return holds.map((hold) => ({ ...hold, center, key: claim.key }));
}

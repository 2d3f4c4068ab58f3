import type { Claim } from '../../sync/claim.js';
import type { Hold } from '../../sync/hold.js';
import type { Centers } from '../centers/center.js';
import { type Cleanup, cleanupOf } from './cleanup.js';
import { type Ledger, type LedgerPage, mergeRecords } from './ledger.js';
import type { RecordResource } from './resource.js';
import { type Target, targetOf } from './target.js';

export interface LocatedHold extends Hold {
  readonly center: string;
  readonly key: string;
}

/** What a resource's claims, ledger and status should be, given the centers and what the stores have answered so far. */
export interface DesiredState {
  readonly targets: readonly Target[];
  readonly cleanups: readonly Cleanup[];
  /** By the center's name. */
  readonly claims: ReadonlyMap<string, readonly Claim[]>;
  readonly holds: readonly LocatedHold[];
  /** What the ledger should now say. */
  readonly ledger: Ledger;
  /** A store still owes an answer. */
  readonly awaitsStore: boolean;
}

/** Changes nothing, and is cheap enough to run on every event. */
export function desiredStateOf(resource: RecordResource, centers: Centers): DesiredState {
  const { declaration, policy } = resource.intent;
  const byDefault = !policy.centers?.length;
  const names = byDefault ? [...centers.keys()].filter((name) => centers.get(name)?.isDefault) : (policy.centers ?? []);
  const targets =
    declaration && !resource.deleting
      ? names.toSorted().map((name) => targetOf(resource, declaration, name, centers.get(name)))
      : [];
  const cleanups = resource.ledger.pages.map((page) =>
    cleanupOf({ resource, page, center: centers.get(page.center), targets }),
  );

  const claims = new Map<string, readonly Claim[]>();
  for (const part of [...targets, ...cleanups])
    claims.set(part.center, [...(claims.get(part.center) ?? []), ...part.claims]);

  const pages = [...claims.keys()].sort().map((center): LedgerPage => {
    const intended = targets.find((target) => target.center === center)?.intended ?? [];
    const remaining = cleanups.find((cleanup) => cleanup.center === center)?.remaining ?? [];
    const earlier = resource.ledger.pages.find((page) => page.center === center);
    return {
      center,
      byDefault: earlier && intended.length === 0 ? earlier.byDefault : byDefault,
      records: mergeRecords([...remaining, ...intended]),
    };
  });

  return {
    targets,
    cleanups,
    claims,
    holds: [...claims].flatMap(([center, own]) => own.flatMap((claim) => holdsOn(claim, center, centers))),
    ledger: { firstSeen: resource.ledger.firstSeen, pages: pages.filter((page) => page.records.length > 0) },
    awaitsStore:
      targets.some(({ readiness }) => readiness === 'pending') || cleanups.some((cleanup) => cleanup.awaitsStore),
  };
}

function holdsOn(claim: Claim, center: string, centers: Centers): LocatedHold[] {
  const holds = centers.get(center)?.connection?.sync.resultOf(claim)?.holds ?? [];
  return holds.map((hold) => ({ ...hold, center, key: claim.key }));
}

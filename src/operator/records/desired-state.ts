import type { Claim } from '../../sync/claim.js';
import type { Hold } from '../../sync/hold.js';
import type { DesiredRecord } from '../../sync/record.js';
import { Access } from '../centers/access.js';
import { type Centers, centerNamesOf } from '../centers/center.js';
import type { ForeignCenters } from '../centers/foreign-centers.js';
import { type Cleanup, cleanupOf } from './cleanup.js';
import type { RemovalFacts } from './cleanup-rules.js';
import { foreignCleanupOf, foreignTargetOf } from './foreign-parts.js';
import { HandOvers } from './hand-overs.js';
import { type Ledger, type LedgerPage, mergeRecords } from './ledger.js';
import type { RecordCleanup } from './removal.js';
import type { RecordResource } from './resource.js';
import type { SentLedgers } from './sent-ledgers.js';
import { type Target, targetOf } from './target.js';

/** How many former places of one center a ledger remembers, in case its address is changed back. */
const FORMER_PLACES = 2;

export interface LocatedHold extends Hold {
  readonly center: string;
  readonly key: string;
}

/** What a resource's claims, ledger and status should be, given the centers and what the stores have answered so far. */
export interface DesiredState {
  readonly targets: readonly Target[];
  /** One for each record in the ledger that the spec no longer asks for. */
  readonly cleanups: readonly (RecordCleanup & { readonly center: string })[];
  /** By the center's name. */
  readonly claims: ReadonlyMap<string, readonly Claim[]>;
  readonly holds: readonly LocatedHold[];
  /** What the ledger should now say. */
  readonly ledger: Ledger;
  /** An answer is still to come. */
  readonly pending: boolean;
  /** The centers among these that are another shard's. */
  readonly foreign: readonly string[];
  /** All of them are, and those shards look after the resource. */
  readonly isLeftToOthers: boolean;
}

export interface Surroundings {
  readonly centers: Centers;
  readonly foreign: ForeignCenters;
  readonly deletion: RemovalFacts['deletion'];
  readonly handOvers: HandOvers;
  readonly sentLedgers: SentLedgers;
}

/** Changes nothing, and is cheap enough to run on every event. */
export function desiredStateOf(resource: RecordResource, surroundings: Surroundings): DesiredState {
  const { centers, foreign, deletion, handOvers, sentLedgers } = surroundings;
  const { declaration } = resource.intent;
  const targets = targetsOf(resource, surroundings);
  const pages = resource.ledger.pages.map((page) => {
    const obstacle = foreign.obstacleIn(page.center);
    if (obstacle) return foreignCleanupOf(resource, page, deletion, obstacle);
    const center = centers.get(page.center);
    const access = new Access(center?.access, resource.namespace);
    const specRefusal = resource.deleting && declaration ? access.refusalOf(declaration) : undefined;
    return cleanupOf({ resource, page, center, access, specRefusal, deletion, handOvers, sentLedgers }, targets);
  });
  const cleanups = pages.flatMap(({ page, records }) => records.map((record) => ({ center: page.center, ...record })));

  const claims = new Map(targets.map(({ center, claims: own }) => [center, [...own]]));
  for (const { center, claim } of cleanups) {
    if (!claims.has(center)) claims.set(center, []);
    if (claim) claims.get(center)?.push(claim);
  }
  const involved = [...new Set([...targets, ...resource.ledger.pages].map(({ center }) => center))];
  return {
    targets,
    cleanups,
    claims,
    holds: [...claims].flatMap(([center, own]) => own.flatMap((claim) => holdsOn(claim, center, centers))),
    ledger: { firstSeen: resource.ledger.firstSeen, pages: pagesOf(resource, targets, pages, surroundings) },
    pending: targets.some(({ readiness }) => readiness === 'pending') || cleanups.some(({ pending }) => pending),
    foreign: involved.filter((center) => foreign.obstacleIn(center)),
    isLeftToOthers: involved.length > 0 && involved.every((center) => foreign.isServed(center, resource)),
  };
}

function targetsOf(resource: RecordResource, { centers, foreign }: Surroundings): Target[] {
  const { declaration, policy } = resource.intent;
  if (!declaration || resource.deleting) return [];
  const names = [...centerNamesOf(policy, centers), ...(policy.centers?.length ? [] : foreign.defaultsFor(resource))];
  return names.sort().map((name) => {
    const obstacle = foreign.obstacleIn(name);
    return obstacle
      ? foreignTargetOf(resource, name, obstacle)
      : targetOf(resource, declaration, name, centers.get(name));
  });
}

function pagesOf(
  resource: RecordResource,
  targets: readonly Target[],
  cleanups: readonly Cleanup[],
  { centers, handOvers, sentLedgers }: Surroundings,
): LedgerPage[] {
  const offered = resource.kind === 'AppMetadata' ? handOvers.offeredTo(resource.claimant.name) : [];
  const remainingIn = ({ records }: Cleanup): DesiredRecord[] =>
    records.flatMap(({ record, remains }) => (remains ? [record] : []));
  const names = new Set([...targets.map(({ center }) => center), ...cleanups.map(({ page }) => page.center)]);

  const pages = [...names].sort().flatMap((center): LedgerPage[] => {
    const own = cleanups.filter(({ page }) => page.center === center);
    const { connection } = centers.get(center) ?? {};
    const asItStays = (cleanup: Cleanup): LedgerPage => ({ ...cleanup.page, records: remainingIn(cleanup) });
    if (!connection) return own.map(asItStays);

    const earlier = own.find(({ moved }) => !moved);
    const intended = targets.find((target) => target.center === center)?.intended ?? [];
    const inherited = offered
      .filter((handOver) => handOver.center === center)
      .map(({ id }) => ({ id }))
      .filter((record) => !sentLedgers.dropOf(resource, center, record));
    const present = {
      center,
      place: connection.place,
      byDefault: earlier && intended.length === 0 ? earlier.page.byDefault : !resource.intent.policy.centers?.length,
      records: mergeRecords([...inherited, ...(earlier ? remainingIn(earlier) : []), ...intended]),
    };
    return [
      ...own
        .filter(({ moved }) => moved)
        .slice(-FORMER_PLACES)
        .map(asItStays),
      present,
    ];
  });
  return pages.filter(({ records }) => records.length > 0);
}

function holdsOn(claim: Claim, center: string, centers: Centers): LocatedHold[] {
  const holds = centers.get(center)?.connection?.sync.resultOf(claim)?.holds ?? [];
  return holds.map((hold) => ({ ...hold, center, key: claim.key }));
}

import { describeRecord } from '../dubbo/identity.js';
import type { Claim } from '../sync/claim.js';
import type { DesiredRecord } from '../sync/record.js';
import { Access } from './access.js';
import type { Center, Link } from './center.js';
import { type Standing, standingOfOutcome } from './conditions.js';
import { type LedgerPage, remainderAfter } from './ledger.js';
import { claimOf, type Placement, statusIn } from './placement.js';
import { mayWrite, type RecordResource } from './record-resource.js';

/** What becomes of the records in one page of a ledger that the spec no longer asks for. */
export interface Leftovers {
  readonly center: string;
  readonly claims: readonly Claim[];
  /** What stays in the ledger. */
  readonly remaining: readonly DesiredRecord[];
  /** A removal has no answer yet. */
  readonly pending: boolean;
  /** Why a removal fails. */
  readonly failures: readonly Standing[];
  /** Why records that were due for removal are left behind for good. */
  readonly abandoned?: Standing | undefined;
}

export interface Circumstances {
  readonly center: Center | undefined;
  /** All of the resource's placements; none when it is being deleted or its spec is invalid. */
  readonly placements: readonly Placement[];
}

/** `keep` it in the store and the ledger, `release` it from both, or `forget` it: out of the ledger, left in the store. */
type Fate = 'keep' | 'release' | 'forget';

export function leftoversOf(
  resource: RecordResource,
  page: LedgerPage,
  { center, placements }: Circumstances,
): Leftovers {
  const placement = placements.find((candidate) => candidate.center === page.center);
  const records = page.records.map(remainderAfter(placement?.intended ?? [])).filter((record) => record !== undefined);
  const fateOf = fates(resource, page, placements);
  const fated = records.map((record) => ({ record, fate: fateOf(record) })).filter(({ fate }) => fate !== 'forget');
  const withFate = (wanted: Fate): DesiredRecord[] =>
    fated.filter(({ fate }) => fate === wanted).map(({ record }) => record);
  const [kept, due] = [withFate('keep'), withFate('release')];

  const idle = { center: page.center, claims: [], pending: false, failures: [] };
  const obstacle = due.length > 0 ? lastingObstacle(resource, center) : undefined;
  if (obstacle) return { ...idle, remaining: kept, abandoned: obstacle };
  if (!center?.link) {
    return { ...idle, remaining: [...kept, ...due], failures: center && due.length > 0 ? [center.problem] : [] };
  }

  const { link } = center;
  const access = new Access(center.access, resource.namespace);
  const claimFor = (record: DesiredRecord, stance: 'keep' | 'release'): Claim | undefined => {
    const key = access.refusalOfRecord(record) ? undefined : keyIn(link, record);
    return key === undefined ? undefined : claimOf(resource, guarded(resource, page, record, key), key, stance);
  };
  const releases = due.flatMap((record) => {
    const claim = claimFor(record, 'release');
    return claim ? [{ record, claim, outcome: link.sync.outcomeOf(claim) }] : [];
  });
  const stillThere = new Set([
    ...kept,
    ...releases.filter(({ outcome }) => outcome?.state !== 'Released').map(({ record }) => record),
  ]);
  return {
    center: page.center,
    claims: [...kept.flatMap((record) => claimFor(record, 'keep') ?? []), ...releases.map(({ claim }) => claim)],
    remaining: records.filter((record) => stillThere.has(record)),
    pending: releases.some(({ outcome }) => !outcome || outcome.state === 'Waiting'),
    failures: releases.flatMap(({ outcome }) => standingOfOutcome(outcome) ?? []),
    abandoned: releases.length < due.length ? OUT_OF_REACH : undefined,
  };
}

function fates(
  resource: RecordResource,
  page: LedgerPage,
  placements: readonly Placement[],
): (record: DesiredRecord) => Fate {
  const { policy, declaration } = resource.intent;
  const retains = policy.deletionPolicy === 'Retain';
  if (!mayWrite(resource)) return () => 'keep';
  if (resource.deleting) return () => (retains ? 'keep' : 'release');

  const placement = placements.find(({ center }) => center === page.center);
  // A center that stops being a default one loses no record, just as one that is deleted loses none.
  if (!declaration || (!placement && page.byDefault && !policy.centers?.length)) return () => 'keep';

  // The new record is written first. Within one center, only that center is waited for.
  const awaited = placement ? [placement] : placements;
  const isReplaced = awaited.length > 0 && awaited.every(({ standing }) => standing?.reason === 'Synced');
  const { id } = declaration.record;
  const history = placement ? earlierRevisions(page, declaration.record) : [];
  const surplus = history.slice(0, Math.max(0, history.length - declaration.revisionHistoryLimit));

  return (record) => {
    // Names dropped from a mapping go in the same write that adds the new ones.
    if (placement?.claims[0]?.stance === 'enforce' && describeRecord(record.id) === describeRecord(id))
      return 'release';
    if (!isReplaced) return 'keep';
    if (history.includes(record)) return surplus.includes(record) ? 'release' : 'keep';
    return retains ? 'forget' : 'release';
  };
}

function earlierRevisions(page: LedgerPage, { id: current }: DesiredRecord): DesiredRecord[] {
  if (current.kind !== 'app') return [];
  return page.records.filter(
    ({ id }) => id.kind === 'app' && id.application === current.application && id.revision !== current.revision,
  );
}

const OUT_OF_REACH: Standing = {
  reason: 'AccessDenied',
  message: "the center's spec.access or its store no longer allows these records",
};

/** What no retry will get past. Waiting for it would block the deletion of the resource and of its namespace. */
function lastingObstacle(resource: RecordResource, center: Center | undefined): Standing | undefined {
  if (!center) return { reason: 'CenterNotFound', message: 'the MetadataCenter no longer exists' };
  if (!resource.deleting) return undefined;
  if (center.problem?.reason === 'SecretNotFound') return center.problem;
  const { declaration } = resource.intent;
  const refusal = declaration && new Access(center.access, resource.namespace).refusalOf(declaration);
  return refusal ? { reason: 'AccessDenied', message: refusal } : undefined;
}

function keyIn({ store }: Link, { id }: DesiredRecord): string | undefined {
  try {
    return store.keyOf(id);
  } catch {
    return undefined;
  }
}

/** The loser of a conflict has the key in its ledger but most likely never wrote it, so it may remove only its own value. */
function guarded(resource: RecordResource, page: LedgerPage, record: DesiredRecord, key: string): DesiredRecord {
  const status = statusIn(resource, page.center);
  const lost = resource.deleting && status?.key === key && status.state === 'Conflict';
  return lost ? { ...record, value: resource.intent.declaration?.record.value } : record;
}

import type { CenterStatus } from '../api/status.js';
import { StoreError } from '../stores/errors.js';
import type { Claim, Stance } from '../sync/claim.js';
import { type DesiredRecord, locate } from '../sync/record.js';
import { Access } from './access.js';
import type { Center, Link } from './center.js';
import { type Standing, standingOfError, standingOfOutcome, worstOf } from './conditions.js';
import type { Declaration } from './declaration.js';
import { remainderAfter } from './ledger.js';
import { hasFinalizer, mayWrite, type RecordResource } from './record-resource.js';

/** What a resource asks of one center that it targets, and how that stands. */
export interface Placement {
  readonly center: string;
  readonly key?: string;
  /** The record's claim, then its followers'. */
  readonly claims: readonly Claim[];
  /** What has to be in the ledger before it is written. */
  readonly intended: readonly DesiredRecord[];
  /** Undefined while an answer is still to come. */
  readonly standing: Standing | undefined;
  /** See `CenterStatus.storedIn`. */
  readonly storedIn?: string | undefined;
}

const SUSPENDED: Standing = { reason: 'Suspended', message: 'spec.suspend is set, so nothing is written or verified' };

export function place(resource: RecordResource, declaration: Declaration, name: string, center?: Center): Placement {
  const refused = (standing: Standing): Placement => ({ center: name, claims: [], intended: [], standing });
  if (!center) {
    return refused({
      reason: 'CenterNotFound',
      message: 'there is no such MetadataCenter; create it, or correct spec.centers',
    });
  }
  const access = new Access(center.access, resource.namespace);
  const refusal = access.refusalOf(declaration);
  if (refusal) {
    return refused({
      reason: 'AccessDenied',
      message: `${refusal}; ask for it in the center's spec.access`,
      stalled: true,
    });
  }
  if (!center.link) return refused(center.problem);
  try {
    return claimRecords(resource, declaration, { name, link: center.link, access });
  } catch (error) {
    return refused(standingOfError(StoreError.from(error)));
  }
}

interface Target {
  readonly name: string;
  readonly link: Link;
  readonly access: Access;
}

function claimRecords(resource: RecordResource, declaration: Declaration, { name, link, access }: Target): Placement {
  const { record, followers, exclusive, policy } = declaration;
  const stanceOf = stances(resource, name);
  const key = locate(link.store, record);
  const earlier = statusIn(resource, name);
  const established = earlier?.key === key && earlier.storedIn === link.fingerprint;
  const evicts =
    exclusive && record.id.kind === 'mapping' ? access.applicationsFor(record.id.interfaceName) : undefined;
  const lead = { established, evicts, ...claimOf(resource, record, key, stanceOf(record)) };
  const leadIsStored = link.sync.outcomeOf(lead)?.state === 'Synced';

  const following = followers.map((follower) => {
    const stance = stanceOf(follower);
    return claimOf(
      resource,
      follower,
      locate(link.store, follower),
      stance === 'enforce' && !leadIsStored ? 'keep' : stance,
    );
  });
  return {
    center: name,
    key,
    claims: [lead, ...following],
    intended: mayWrite(resource) ? [record, ...followers] : [],
    standing: policy.suspend ? SUSPENDED : standingOf(link, leadIsStored ? [lead, ...following] : [lead]),
    storedIn: established || leadIsStored ? link.fingerprint : undefined,
  };
}

/** Nothing is enforced until the stored resource has both our finalizer and the location in its ledger. */
function stances(resource: RecordResource, center: string): (record: DesiredRecord) => Stance {
  if (!mayWrite(resource)) return () => (resource.intent.policy.suspend ? 'keep' : 'report');
  const isRecorded = hasFinalizer(resource) && resource.ledgerText !== undefined;
  const page = isRecorded ? resource.ledger.pages.find((candidate) => candidate.center === center) : undefined;
  const unrecorded = remainderAfter(page?.records ?? []);
  return (record) => (unrecorded(record) ? 'announce' : 'enforce');
}

function standingOf({ sync }: Link, claims: readonly Claim[]): Standing | undefined {
  const standings: Standing[] = [];
  for (const [index, claim] of claims.entries()) {
    const standing = standingOfOutcome(sync.outcomeOf(claim));
    if (!standing) return undefined;
    standings.push(index === 0 ? standing : { ...standing, message: `${claim.key}: ${standing.message}` });
  }
  return worstOf(standings) ?? standings[0];
}

export function claimOf(
  resource: RecordResource,
  { id, value, names }: DesiredRecord,
  key: string,
  stance: Stance,
): Claim {
  const { claimant, force, uid, generation, reconcileAt = '' } = resource;
  const nonce = `${uid} ${generation} ${reconcileAt}`;
  return { id, value: stance === 'keep' ? undefined : value, names, claimant, key, stance, force, nonce };
}

export function statusIn(resource: RecordResource, center: string): CenterStatus | undefined {
  return resource.status.centers?.find(({ name }) => name === center);
}

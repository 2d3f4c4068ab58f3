import type { CenterStatus } from '../../api/status.js';
import type { Declaration } from '../../manifests/declaration.js';
import { StoreError } from '../../stores/errors.js';
import type { Claim, ClaimMode } from '../../sync/claim.js';
import { type DesiredRecord, locate } from '../../sync/record.js';
import { Access } from '../centers/access.js';
import type { Center, Connection } from '../centers/center.js';
import { type Readiness, readinessOfError, readinessOfResult, worstOf } from '../conditions.js';
import { recordsAt, remainderAfter } from './ledger.js';
import { hasFinalizer, mayWrite, type RecordResource } from './resource.js';

/** What a resource asks of one center that it is meant for, and how that stands. */
export interface Target {
  readonly center: string;
  readonly key?: string;
  /** The record's claim, then its mappings'. */
  readonly claims: readonly Claim[];
  /** What has to be in the ledger before it is written. */
  readonly intended: readonly DesiredRecord[];
  /** `pending` while the store's answer is still to come. */
  readonly readiness: Readiness | 'pending';
  /** See `CenterStatus.storedIn`. */
  readonly storedIn?: string | undefined;
}

export function isSynced({ readiness }: Target): boolean {
  return readiness !== 'pending' && readiness.reason === 'Synced';
}

const SUSPENDED: Readiness = { reason: 'Suspended', message: 'spec.suspend is set, so nothing is written or verified' };

export function targetOf(resource: RecordResource, declaration: Declaration, name: string, center?: Center): Target {
  const refused = (readiness: Readiness): Target => ({ center: name, claims: [], intended: [], readiness });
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
  if (!center.connection) return refused(center.problem);
  try {
    return claimRecords(resource, declaration, { name, connection: center.connection, access });
  } catch (error) {
    return refused(readinessOfError(StoreError.from(error)));
  }
}

interface UsableCenter {
  readonly name: string;
  readonly connection: Connection;
  readonly access: Access;
}

function claimRecords(
  resource: RecordResource,
  declaration: Declaration,
  { name, connection, access }: UsableCenter,
): Target {
  const { record, mappings, exclusive, policy } = declaration;
  const modeOf = modes(resource, recordsAt(resource.ledger, name, connection));
  const key = locate(connection.store, record);
  const earlier = statusIn(resource, name);
  const established = earlier?.key === key && earlier.storedIn === connection.fingerprint;
  const evicts =
    exclusive && record.id.kind === 'mapping' ? access.applicationsFor(record.id.interfaceName) : undefined;
  const incumbent = established && earlier.state !== 'Conflict';
  const interfaces = interfacesAllowed(access, record);
  const lead = { established, incumbent, interfaces, evicts, ...claimOf(resource, record, key, modeOf(record)) };
  const leadIsStored = connection.sync.resultOf(lead)?.state === 'Synced';

  const following = mappings.map((mapping) => {
    const mode = modeOf(mapping);
    return claimOf(
      resource,
      mapping,
      locate(connection.store, mapping),
      mode === 'enforce' && !leadIsStored ? 'keep' : mode,
    );
  });
  return {
    center: name,
    key,
    claims: [lead, ...following],
    intended: mayWrite(resource) ? [record, ...mappings] : [],
    readiness: policy.suspend ? SUSPENDED : readinessOf(connection, leadIsStored ? [lead, ...following] : [lead]),
    storedIn: established || leadIsStored ? connection.fingerprint : undefined,
  };
}

/** Nothing is enforced until the stored resource has both our finalizer and the location in its ledger. */
function modes(resource: RecordResource, recorded: readonly DesiredRecord[]): (record: DesiredRecord) => ClaimMode {
  if (!mayWrite(resource)) return () => (resource.intent.policy.suspend ? 'keep' : 'report');
  const unrecorded = remainderAfter(hasFinalizer(resource) && resource.ledgerIn !== 'nowhere' ? recorded : []);
  return (record) => (unrecorded(record) ? 'announce' : 'enforce');
}

function readinessOf({ sync }: Connection, claims: readonly Claim[]): Readiness | 'pending' {
  const all: Readiness[] = [];
  for (const [index, claim] of claims.entries()) {
    const readiness = readinessOfResult(sync.resultOf(claim));
    if (!readiness) return 'pending';
    all.push(index === 0 ? readiness : { ...readiness, message: `${claim.key}: ${readiness.message}` });
  }
  return worstOf(all) ?? all[0] ?? 'pending';
}

export function claimOf(
  resource: RecordResource,
  { id, value, merge, names }: DesiredRecord,
  key: string,
  mode: ClaimMode,
): Claim {
  const { claimant, force, uid, generation, reconcileAt = '' } = resource;
  const nonce = `${uid} ${generation} ${reconcileAt}`;
  return { id, value: mode === 'keep' ? undefined : value, merge, names, claimant, key, mode, force, nonce };
}

/** For `Claim.interfaces`. The key of a revision names no interface, so only the stored value shows whose it is. */
export function interfacesAllowed(access: Access, { id }: DesiredRecord): string[] | undefined {
  return id.kind === 'app' ? access.interfacesFor(id.application) : undefined;
}

export function statusIn(resource: RecordResource, center: string): CenterStatus | undefined {
  return resource.status.centers?.find(({ name }) => name === center);
}

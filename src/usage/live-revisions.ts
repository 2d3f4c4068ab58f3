import { isRecord } from '../dubbo/equality.js';
import type { AppId } from '../dubbo/identity.js';
import type { Store } from '../stores/contract.js';
import type { Instance, Registration } from '../stores/registry-contract.js';
import { asObject, isObject, type JsonObject, parseJson } from '../support/json.js';

const ADDRESSES_NAMED = 3;

/** The services in a revision's record, by the name of their interface; or why they are not known. */
export type Exports = ReadonlyMap<string, readonly JsonObject[]> | 'missing' | 'damaged' | 'unreadable';

/** What the rules need of a revision's record. */
export interface RevisionSummary {
  readonly interfaces: readonly string[];
  /** Its values of `REGISTRY_CLUSTER`. An application in two registries advertises a revision in each. */
  readonly clusters: readonly string[];
}

/** The live instances that advertise one revision. */
export interface LiveRevision {
  readonly id: AppId;
  readonly instances: readonly Instance[];
}

export interface DescribedRevision extends LiveRevision {
  readonly exports: Exports;
}

/** In a fixed order. An instance with no revision, or with `0`, exports nothing and is skipped, as consumers skip it. */
export function liveRevisionsIn(instances: readonly Instance[]): LiveRevision[] {
  const liveRevisions = new Map<string, { id: AppId; instances: Instance[] }>();
  for (const instance of instances) {
    const { application, revision = '0' } = instance;
    if (revision === '0') continue;
    const name = `${application} ${revision}`;
    const live = liveRevisions.get(name) ?? { id: { kind: 'app', application, revision }, instances: [] };
    live.instances.push(instance);
    liveRevisions.set(name, live);
  }
  return [...liveRevisions].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, live]) => live);
}

export function exportsIn(id: AppId, value: string | undefined): Exports {
  if (!value?.trim()) return 'missing';
  const document = parseJson(value);
  if (!isObject(document) || !isRecord(id, value)) return 'damaged';
  const exports = new Map<string, JsonObject[]>();
  for (const service of Object.values(isObject(document['services']) ? document['services'] : {})) {
    if (!isObject(service) || typeof service['name'] !== 'string') return 'damaged';
    exports.set(service['name'], [...(exports.get(service['name']) ?? []), service]);
  }
  return exports;
}

export type RecordReader = Pick<Store, 'keyOf' | 'olderKeysOf' | 'read'>;

/** From where Java keeps the record, or else dubbo-go. */
export async function readExports(store: RecordReader, id: AppId): Promise<Exports> {
  try {
    for (const key of [store.keyOf(id), ...(store.olderKeysOf?.(id).values() ?? [])]) {
      const exports = exportsIn(id, (await store.read(key))?.value);
      if (exports !== 'missing') return exports;
    }
    return 'missing';
  } catch {
    return 'unreadable';
  }
}

export function summaryOf(exports: Exports): RevisionSummary {
  if (typeof exports === 'string') return { interfaces: [], clusters: [] };
  const clusters = [...exports.values()].flat().map(({ params }) => asObject(params)['REGISTRY_CLUSTER']);
  return {
    interfaces: [...exports.keys()],
    clusters: [...new Set(clusters.filter((each) => typeof each === 'string'))],
  };
}

/** `a:1, b:1, c:1 and 4 more`, the same in whatever order the registry gave them. */
export function nameAddresses(users: readonly Registration[]): string {
  const addresses = addressesOf(users);
  const more = addresses.length - ADDRESSES_NAMED;
  return addresses.slice(0, ADDRESSES_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function addressesOf(users: readonly Registration[]): string[] {
  return [...new Set(users.map(({ address }) => address))].sort();
}

import { isRecord } from '../dubbo/equality.js';
import type { AppId } from '../dubbo/identity.js';
import type { Instance, InterfaceProvider } from '../stores/registry-contract.js';
import { isObject, type JsonObject, parseJson } from '../support/json.js';
import type { Hold } from '../sync/hold.js';

const ADDRESSES_NAMED = 3;

/** The services in a revision's record, by the name of their interface; or why they are not known. */
export type Exports = ReadonlyMap<string, readonly JsonObject[]> | 'missing' | 'damaged' | 'unreadable';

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

export function holdOnRevision(
  { application, revision }: AppId,
  liveRevisions: readonly LiveRevision[],
): Hold | undefined {
  const users = liveRevisions.find(({ id }) => id.revision === revision)?.instances ?? [];
  return inUse(revision, users, (where) => `revision ${revision} of ${application} is advertised by ${where}`);
}

/** Whether an application's instances serve an interface, or may. */
export function holdByInstances(
  interfaceName: string,
  application: string,
  liveRevisions: readonly DescribedRevision[],
): Hold | undefined {
  const serving = liveRevisions.filter(({ exports }) => typeof exports !== 'string' && exports.has(interfaceName));
  const unknown = liveRevisions.filter(({ exports }) => typeof exports === 'string');
  const instancesOf = (some: readonly LiveRevision[]): Instance[] => some.flatMap(({ instances }) => instances);
  const why = [...new Set(unknown.map(whyUnknown))].join(', and ');
  return (
    inUse(application, instancesOf(serving), (where) => `${application} serves ${interfaceName} at ${where}`) ??
    inUse(application, instancesOf(unknown), (where) => `${application} may serve ${interfaceName} at ${where}: ${why}`)
  );
}

/** Whether the interface-level registrations of an interface show that an application serves it, or may. */
export function holdByProviders(
  interfaceName: string,
  application: string,
  providers: readonly InterfaceProvider[],
): Hold | undefined {
  const own = providers.filter((provider) => provider.application === application);
  const nameless = providers.filter((provider) => provider.application === undefined);
  const why = 'the registration names no application';
  return (
    inUse(application, own, (where) => `${application} serves ${interfaceName} at ${where}`) ??
    inUse(application, nameless, (where) => `${application} may serve ${interfaceName} at ${where}: ${why}`)
  );
}

export function holdUnchecked(subject: string, why: string): Hold {
  const message = `cannot tell whether ${subject} is in use, since the registry cannot be read: ${why}`;
  return { subject, reason: 'RegistryUnreachable', instances: [], message };
}

/** `a:1, b:1, c:1 and 4 more`, the same in whatever order the registry gave them. */
export function nameAddresses(users: readonly Pick<Instance, 'address'>[]): string {
  const addresses = addressesOf(users);
  const more = addresses.length - ADDRESSES_NAMED;
  return addresses.slice(0, ADDRESSES_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function addressesOf(users: readonly Pick<Instance, 'address'>[]): string[] {
  return [...new Set(users.map(({ address }) => address))].sort();
}

function inUse(
  subject: string,
  users: readonly Pick<Instance, 'address'>[],
  describe: (where: string) => string,
): Hold | undefined {
  if (users.length === 0) return undefined;
  return { subject, reason: 'InUse', instances: addressesOf(users), message: describe(nameAddresses(users)) };
}

function whyUnknown({ id, instances, exports }: DescribedRevision): string {
  if (exports === 'damaged') return `the record of revision ${id.revision} is damaged`;
  if (exports === 'unreadable') return `the record of revision ${id.revision} cannot be read`;
  return instances.some(({ remote }) => remote)
    ? `revision ${id.revision} has no record`
    : 'its metadata is local, so the center does not say what it exports';
}

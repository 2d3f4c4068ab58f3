import type { RecordId } from '../../dubbo/identity.js';
import { formatMapping, parseMapping } from '../../dubbo/mapping.js';
import type { Listed } from '../../stores/contract.js';
import { isObject, type JsonObject } from '../../support/json.js';
import { type DescribedRevision, nameAddresses } from '../../usage/live-revisions.js';
import type { UsageSnapshot } from '../../usage/snapshot.js';
import type { Fault } from './finding.js';

// The broken links that both the check of a whole center and the walk for one interface can come upon.

export function keysOf(snapshot: UsageSnapshot, id: RecordId): string[] {
  const key = snapshot.itemOf(id)?.entry.key ?? snapshot.keyOf(id);
  return key === undefined ? [] : [key];
}

/** The record that `remote` instances send their consumers to is missing or damaged. */
export function revisionFault(snapshot: UsageSnapshot, { id, instances, exports }: DescribedRevision): Fault {
  const advertised = `revision ${id.revision} of ${id.application}, advertised by ${nameAddresses(instances)},`;
  const keys = keysOf(snapshot, id);
  if (exports !== 'missing') {
    const mend = 'remove the value, then restart an instance or apply its AppMetadata';
    return { keys, message: `${advertised} has a damaged record`, mend };
  }
  const mend = 'restart an instance that reports to this center, or apply an AppMetadata with this revision';
  return { keys, message: `${advertised} has no record`, mend, wanted: { id } };
}

export function missingName(snapshot: UsageSnapshot, interfaceName: string, application: string): Fault {
  const id = { kind: 'mapping', interfaceName } as const;
  return {
    keys: keysOf(snapshot, id),
    message: `${application} serves ${interfaceName}, and is not in its mapping`,
    mend: `apply a ServiceNameMapping that names ${application}, or restart an instance that reports to this center`,
    wanted: { id, names: [application] },
  };
}

/** Why Java consumers cannot use a service that a record does list. */
export function serviceFault(
  snapshot: UsageSnapshot,
  { id }: DescribedRevision,
  service: JsonObject,
): Fault | undefined {
  if (snapshot.isAllGo) return undefined;
  const { name, path, params } = service;
  const subject = `${String(name)} in revision ${id.revision} of ${id.application}`;
  const keys = keysOf(snapshot, id);
  if (!isObject(params)) {
    const mend = 'give the service "params", even if empty; applying an AppMetadata does';
    return { keys, message: `${subject} has no params, on which consumers throw`, mend };
  }
  if (path === name) return undefined;
  const has = typeof path === 'string' ? `the path ${JSON.stringify(path)}` : 'no path';
  const message = `${subject} has ${has}, and consumers from Dubbo 3.1 on look it up by path`;
  return { keys, message, mend: "make the service's path equal to its name" };
}

/** Spaces become part of a name for dubbo-go and for Java before 3.2.13. */
export function spacedNames({ key, value }: Listed): Fault | undefined {
  const spaced = value.split(',').filter((name) => name.trim() !== '' && name !== name.trim());
  if (spaced.length === 0) return undefined;
  const names = spaced.map((name) => JSON.stringify(name)).join(', ');
  const message = `the mapping has spaces in ${names}, so dubbo-go and Java before 3.2.13 find no such application`;
  return { keys: [key], message, mend: tidyMend(value) };
}

export function tidyMend(value: string): string {
  return `set the value to ${JSON.stringify(formatMapping(parseMapping(value)))}`;
}

/** The interfaces that an application's instances are known to serve, by their records or their other registrations. */
export function servedInterfaces(snapshot: UsageSnapshot, application: string): Set<string> {
  const liveRevisions = snapshot.liveRevisionsOf(application);
  // With no instance it uses interface-level discovery alone, which needs no mapping.
  if (liveRevisions.length === 0) return new Set();
  const recorded = liveRevisions.flatMap(({ exports }) => (typeof exports === 'string' ? [] : [...exports.keys()]));
  const registered = liveRevisions.some(({ exports }) => typeof exports === 'string')
    ? snapshot.registrationsOf(application).flatMap((each) => ('interfaceName' in each ? [each.interfaceName] : []))
    : [];
  // Dubbo maps none of its own metadata services.
  return new Set([...recorded, ...registered].filter((name) => !name.startsWith('org.apache.dubbo.metadata.')).sort());
}

export function isRemote({ instances }: DescribedRevision): boolean {
  return instances.some(({ remote }) => remote);
}

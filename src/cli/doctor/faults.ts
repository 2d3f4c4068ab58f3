import type { RecordId } from '../../dubbo/identity.js';
import { formatMapping, parseMapping } from '../../dubbo/mapping.js';
import type { Listed } from '../../stores/contract.js';
import { isObject, type JsonObject } from '../../support/json.js';
import { type DescribedCohort, nameAddresses } from '../../sync/usage.js';
import type { Census } from '../../sync/usage-census.js';
import type { Fault } from './finding.js';

// The broken links that both the check of a whole center and the walk for one interface can come upon.

export function keysOf(census: Census, id: RecordId): string[] {
  const key = census.keyOf(id);
  return key === undefined ? [] : [key];
}

/** The record that `remote` instances send their consumers to is missing or damaged. */
export function revisionFault(census: Census, { id, instances, exports }: DescribedCohort): Fault {
  const advertised = `revision ${id.revision} of ${id.application}, advertised by ${nameAddresses(instances)},`;
  const keys = keysOf(census, id);
  if (exports !== 'missing') {
    const mend = 'remove the value, then restart an instance or apply its AppMetadata';
    return { keys, message: `${advertised} has a damaged record`, mend };
  }
  const mend = 'restart an instance that reports to this center, or apply an AppMetadata with this revision';
  return { keys, message: `${advertised} has no record`, mend, wanted: { id } };
}

export function missingName(census: Census, interfaceName: string, application: string): Fault {
  const id = { kind: 'mapping', interfaceName } as const;
  return {
    keys: keysOf(census, id),
    message: `${application} serves ${interfaceName}, and is not in its mapping`,
    mend: `apply a ServiceNameMapping that names ${application}, or restart an instance that reports to this center`,
    wanted: { id, names: [application] },
  };
}

/** Why consumers cannot use a service that a record does list. */
export function serviceFault(census: Census, { id }: DescribedCohort, service: JsonObject): Fault | undefined {
  const { name, path, params } = service;
  const subject = `${String(name)} in revision ${id.revision} of ${id.application}`;
  const keys = keysOf(census, id);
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
export function servedInterfaces(census: Census, application: string): Set<string> {
  const cohorts = census.cohortsOf(application);
  // With no instance it uses interface-level discovery alone, which needs no mapping.
  if (cohorts.length === 0) return new Set();
  const recorded = cohorts.flatMap(({ exports }) => (typeof exports === 'string' ? [] : [...exports.keys()]));
  const registered = cohorts.some(({ exports }) => typeof exports === 'string')
    ? census.registrationsOf(application).flatMap((each) => ('interfaceName' in each ? [each.interfaceName] : []))
    : [];
  // Dubbo maps none of its own metadata services.
  return new Set([...recorded, ...registered].filter((name) => !name.startsWith('org.apache.dubbo.metadata.')).sort());
}

export function isRemote({ instances }: DescribedCohort): boolean {
  return instances.some(({ remote }) => remote);
}

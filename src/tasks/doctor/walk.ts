import { matchKey } from '../../dubbo/app-metadata.js';
import type { JsonObject } from '../../support/json.js';
import { suggest } from '../../support/suggest.js';
import { type DescribedRevision, nameAddresses } from '../../usage/live-revisions.js';
import type { UsageSnapshot } from '../../usage/snapshot.js';
import { isRemote, keysOf, missingName, revisionFault, servedInterfaces, serviceFault, spacedNames } from './faults.js';
import type { Fault } from './finding.js';

/** What a consumer asks for. An undefined version or group matches any, and an empty one only none. */
export interface Reference {
  readonly interfaceName: string;
  readonly version?: string | undefined;
  readonly group?: string | undefined;
}

export interface Step extends Partial<Fault> {
  readonly link: 'mapping' | 'instances' | 'revision' | 'service';
  /** `unknown` where the consumer asks the instance itself, which we do not; `skipped` for a branch that it passes by. */
  readonly state: 'ok' | 'broken' | 'unknown' | 'skipped';
  readonly message: string;
}

/** Follows application-level discovery: mapping, each application's instances, each revision's record, the service. */
export function walk(snapshot: UsageSnapshot, reference: Reference): Step[] {
  const { interfaceName } = reference;
  const names = snapshot.namesIn(interfaceName);
  const unmapped = [...new Set(snapshot.liveRevisions.map(({ id }) => id.application))]
    .filter((application) => !names.includes(application) && servedInterfaces(snapshot, application).has(interfaceName))
    .map((application) => broken('mapping', missingName(snapshot, interfaceName, application)));
  const branches = names.flatMap((application) => applicationSteps(snapshot, reference, application));
  // An idle application or an old revision stops no call, as long as another branch leads to a provider.
  const leadsOn = branches.some(isProvider);
  return [
    ...mappingSteps(snapshot, interfaceName, unmapped.length > 0),
    ...unmapped,
    ...branches.map((step) => (step.state === 'skipped' && !leadsOn ? { ...step, state: 'broken' as const } : step)),
  ];
}

export type Verdict = 'found' | 'partial' | 'unknown' | 'none';

export function verdictOn(steps: readonly Step[]): Verdict {
  const ends = steps.filter(isProvider);
  if (ends.length === 0) return 'none';
  if (steps.some(({ state }) => state === 'broken')) return 'partial';
  return ends.some(({ state }) => state === 'ok') ? 'found' : 'unknown';
}

/** The step ends in an address that a consumer can call, or may. */
function isProvider({ link, state }: Step): boolean {
  return state === 'unknown' || (link === 'service' && state === 'ok');
}

function mappingSteps(snapshot: UsageSnapshot, interfaceName: string, isExplained: boolean): Step[] {
  const id = { kind: 'mapping', interfaceName } as const;
  const [item, keys] = [snapshot.itemOf(id), keysOf(snapshot, id)];
  if (item?.state === 'record') {
    const spaced = spacedNames(item.entry);
    const message = `the mapping names ${snapshot.namesIn(interfaceName).join(', ')}`;
    return [{ link: 'mapping', state: 'ok', keys, message }, ...(spaced ? [broken('mapping', spaced)] : [])];
  }
  if (item && item.state !== 'empty') {
    const mend = 'remove the value, then restart a provider or apply a ServiceNameMapping';
    return [broken('mapping', { keys, message: 'the mapping is not a list of names', mend })];
  }
  if (isExplained) return [];

  const mapped = snapshot.items.flatMap(({ entry: { record } }) =>
    record.kind === 'mapping' ? record.interfaceName : [],
  );
  const meant = suggest(
    interfaceName,
    mapped.filter((name) => name !== interfaceName),
  );
  const remedy = 'start a provider that reports to this center, or apply a ServiceNameMapping';
  const mend = meant ? `did you mean ${meant}? If not, ${remedy}` : remedy;
  return [broken('mapping', { keys, message: `no application is mapped to ${interfaceName}`, mend, wanted: { id } })];
}

function applicationSteps(snapshot: UsageSnapshot, reference: Reference, application: string): Step[] {
  const liveRevisions = snapshot.liveRevisionsOf(application);
  if (liveRevisions.length > 0) {
    const message = `${application} runs at ${nameAddresses(liveRevisions.flatMap(({ instances }) => instances))}`;
    const revisions = liveRevisions.flatMap((live) => revisionSteps(snapshot, reference, live));
    return [{ link: 'instances', state: 'ok', message }, ...revisions];
  }
  const silent = snapshot.registrationsOf(application).filter((each) => 'revision' in each);
  const fault =
    silent.length > 0
      ? {
          message: `${application} runs at ${nameAddresses(silent)}, and advertises no revision`,
          mend: 'check that it has exported a service',
        }
      : {
          message: `${application} has no instance in the registry`,
          mend: "start it, or check its register-mode and its registry's address, group and namespace",
        };
  return [{ link: 'instances', state: 'skipped', ...fault }];
}

function revisionSteps(snapshot: UsageSnapshot, reference: Reference, live: DescribedRevision): Step[] {
  const { id, instances, exports } = live;
  const revision = `revision ${id.revision} of ${id.application}`;
  const local = instances.filter(({ remote }) => !remote);
  const message = `${revision} is local at ${nameAddresses(local)}: consumers ask the instance, not the center`;
  const asked: Step[] = local.length > 0 ? [{ link: 'revision', state: 'unknown', message }] : [];
  if (!isRemote(live)) return asked;
  if (typeof exports === 'string') return [...asked, broken('revision', revisionFault(snapshot, live))];

  const stored: Step = { link: 'revision', state: 'ok', keys: keysOf(snapshot, id), message: `${revision} is stored` };
  return [...asked, stored, ...serviceSteps(snapshot, reference, live, exports.get(reference.interfaceName) ?? [])];
}

function serviceSteps(
  snapshot: UsageSnapshot,
  reference: Reference,
  live: DescribedRevision,
  offered: readonly JsonObject[],
): Step[] {
  const matching = offered.filter(
    ({ version, group }) => accepts(reference.version, version) && accepts(reference.group, group),
  );
  if (matching.length > 0) {
    return matching.map((service) => {
      const fault = serviceFault(snapshot, live, service);
      const message = `${describeService(service)} is served by ${nameAddresses(live.instances)}`;
      return fault ? broken('service', fault) : { link: 'service', state: 'ok', message };
    });
  }
  const fault =
    offered.length > 0
      ? {
          message: `it exports only ${offered.map(describeService).join(', ')}`,
          mend: "make the consumer's version and group equal to the provider's",
        }
      : {
          message: `it does not export ${reference.interfaceName}`,
          mend: 'export the service, or map the application that does',
        };
  return [{ link: 'service', state: 'skipped', ...fault }];
}

/** A consumer may ask for `*`, or for several separated by commas. */
function accepts(wanted: string | undefined, offered: unknown): boolean {
  return wanted === undefined || wanted === '*' || wanted.split(',').includes(textOf(offered));
}

function describeService({ name, group, version, protocol }: JsonObject): string {
  return matchKey({ name: textOf(name), group: textOf(group), version: textOf(version), protocol: textOf(protocol) });
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : '';
}

function broken(link: Step['link'], fault: Fault): Step {
  return { link, state: 'broken', ...fault };
}

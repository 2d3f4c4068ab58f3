import type { Registry } from '../../stores/registry-contract.js';
import { groupBy } from '../../support/group-by.js';
import type { Reference, ServiceKey } from './sides.js';

/** An application that may be hit. Its record says which methods it knows, never which it calls. */
export interface Consumer {
  readonly application: string;
  /** True when the registry shows it running. False proves nothing, since not every consumer registers. Absent when no registry was read. */
  readonly alive?: boolean;
  /** It calls through `GenericService`, so it may use any method. */
  readonly generic?: true;
  /** At best the version of its API jar. */
  readonly revision?: string;
  /** When the process that wrote its record started, in ISO 8601. */
  readonly startedAt?: string;
}

/** What the registry adds to the records. */
export interface SignsOfLife {
  readonly references: readonly Reference[];
  readonly applications: ReadonlySet<string>;
}

export async function readSignsOfLife(
  registry: Registry,
  interfaceNames: ReadonlySet<string>,
  recorded: readonly Reference[],
): Promise<SignsOfLife> {
  const references: Reference[] = [];
  for (const interfaceName of interfaceNames) {
    for (const parameters of await registry.consumers(interfaceName)) {
      const { application, version = '', group = '' } = parameters;
      if (application) references.push({ interfaceName, version, group, application, parameters });
    }
  }
  // A consumer that also provides something shows by its instances.
  const applications = new Set(references.map(({ application }) => application));
  const concerned = recorded.filter(({ interfaceName }) => interfaceNames.has(interfaceName));
  for (const application of new Set(concerned.map((reference) => reference.application))) {
    if (!applications.has(application) && (await registry.instances(application)).length > 0)
      applications.add(application);
  }
  return { references, applications };
}

export class ConsumerIndex {
  readonly #byInterface: ReadonlyMap<string, Reference[]>;
  readonly #alive: ReadonlySet<string> | undefined;

  constructor(recorded: readonly Reference[], life: SignsOfLife | undefined) {
    this.#byInterface = groupBy([...(life?.references ?? []), ...recorded], ({ interfaceName }) => interfaceName);
    this.#alive = life?.applications;
  }

  /** Those that may call one of these methods, or any method when none is given. The living come first. */
  of(service: ServiceKey, methods: readonly string[]): Consumer[] | 'unknown' {
    const references = (this.#byInterface.get(service.interfaceName) ?? []).filter((each) => refersTo(each, service));
    if (references.length === 0) return 'unknown';
    const byApplication = groupBy(
      references.filter((each) => mayCall(each, methods)),
      ({ application }) => application,
    );
    return [...byApplication]
      .map(([application, own]) => this.#describe(application, own))
      .sort((a, b) => Number(b.alive ?? false) - Number(a.alive ?? false) || (a.application < b.application ? -1 : 1));
  }

  #describe(application: string, references: readonly Reference[]): Consumer {
    const first = (name: string): string | undefined =>
      references.map(({ parameters }) => parameters[name]).find(Boolean);
    const revision = first('revision');
    const started = new Date(Number(first('timestamp')));
    return {
      application,
      ...(this.#alive && { alive: this.#alive.has(application) }),
      ...(references.some(isGeneric) && { generic: true }),
      ...(revision && { revision }),
      ...(started.getTime() > 0 && { startedAt: started.toISOString() }),
    };
  }
}

/** A consumer may ask for any version or group with `*`, and for several groups with commas. */
function refersTo(reference: Reference, service: ServiceKey): boolean {
  return (['version', 'group'] as const).every((field) => {
    const [asked = '', offered] = [reference[field], service[field]];
    return offered === undefined || asked === '*' || asked.split(',').some((each) => each.trim() === offered);
  });
}

function mayCall(reference: Reference, methods: readonly string[]): boolean {
  const known = reference.parameters['methods'] || '*';
  if (methods.length === 0 || known === '*' || isGeneric(reference)) return true;
  return known.split(',').some((name) => methods.includes(name));
}

function isGeneric({ parameters: { generic = 'false' } }: Reference): boolean {
  return generic !== 'false';
}

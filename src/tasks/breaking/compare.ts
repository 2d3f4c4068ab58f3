import type { Place } from '../../manifests/problem.js';
import { groupBy } from '../../support/group-by.js';
import { type Change, fails, impact, WORKS } from './effects.js';
import {
  type CallEffect,
  describeEffects,
  describeService,
  type Finding,
  type ServiceName,
  type Unseen,
} from './finding.js';
import { compareMethods } from './methods.js';
import type { Direction, Pair } from './model.js';
import type { BlindSpot, Observer } from './payloads.js';
import { RULES, type Serialization } from './rules.js';
import type { Provider, ServiceKey } from './sides.js';

export interface Comparison {
  /** As its callers know it. */
  readonly service: ServiceKey;
  readonly name: ServiceName;
  /** Where the new side declares it. */
  readonly place: Place | undefined;
  readonly findings: readonly Omit<Finding, 'consumers'>[];
  readonly unseen: readonly Unseen[];
  /** It is on both sides, and at least one of them is only a definition. */
  readonly byDefinition: boolean;
}

/** One comparison for each old service, and one for each that is new. Which application serves it does not matter. */
export function compareServices(
  { before, after }: Pair<readonly Provider[]>,
  serializations: readonly Serialization[],
): Comparison[] {
  const candidates = groupBy(after, ({ interfaceName }) => interfaceName);
  const added = new Set(after);
  const notes = new Map<string, ServiceNotes>();
  const notesOn = (service: ServiceKey): ServiceNotes => {
    const name = describeService(nameOf(service));
    const own = notes.get(name) ?? new ServiceNotes(service);
    notes.set(name, own);
    return own;
  };

  for (const old of before) {
    const sameInterface = candidates.get(old.interfaceName) ?? [];
    const successors = sameInterface.filter((provider) => isSameService(provider, old));
    if (successors.length === 0) notesOn(old).observer().change(removal(old, sameInterface), 'request');
    for (const successor of successors) {
      added.delete(successor);
      const { version = successor.version, group = successor.group } = old;
      notesOn({ ...old, version, group }).compare({ before: old, after: successor });
    }
  }
  for (const provider of added) notesOn(provider).add(provider);
  return [...notes].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, own]) => own.conclude(serializations));
}

export function isSameService(a: ServiceKey, b: ServiceKey): boolean {
  const agree = (field: 'version' | 'group'): boolean => (a[field] ?? b[field]) === (b[field] ?? a[field]);
  return a.interfaceName === b.interfaceName && agree('version') && agree('group');
}

function nameOf({ interfaceName, version, group }: ServiceKey): ServiceName {
  return { interface: interfaceName, ...(version && { version }), ...(group && { group }) };
}

function removal(old: Provider, others: readonly Provider[]): Change {
  const left = others.map((other) => describeService(nameOf(other))).join(', ');
  return {
    rule: 'service-removed',
    element: old.interfaceName,
    description: `The service ${describeService(nameOf(old))} is gone${left && `; there is only ${left}`}.`,
    impacts: [impact(fails('no provider is available'))],
  };
}

interface Sighting<Seen> {
  readonly seen: Seen;
  readonly method: string | undefined;
}

/** Gathers what the calls to one service meet. A change that several methods or both directions meet is one finding. */
class ServiceNotes {
  readonly #service: ServiceKey;
  readonly #changes: Sighting<Change & { direction: Direction }>[] = [];
  readonly #blindSpots: Sighting<BlindSpot>[] = [];
  #place: Place | undefined;
  #byDefinition = false;

  constructor(service: ServiceKey) {
    this.#service = service;
  }

  observer(method?: string): Observer {
    return {
      change: (change, direction) => this.#changes.push({ seen: { ...change, direction }, method }),
      blindSpot: (seen) => this.#blindSpots.push({ seen, method }),
    };
  }

  add(provider: Provider): void {
    if (this.#skipsGeneric(provider)) return;
    this.#place = provider.place;
    const description = `The service ${describeService(nameOf(provider))} is new.`;
    const element = provider.interfaceName;
    this.observer().change({ rule: 'service-added', element, description, impacts: [impact(WORKS)] }, 'request');
  }

  /** Classes beside a definition are read as a definition too, or all that it omits would look like a change. */
  compare({ before, after }: Pair<Provider>): void {
    if (this.#skipsGeneric(before) || this.#skipsGeneric(after)) return;
    const { interfaceName } = before;
    const hasClasses = before.fromClasses && after.fromClasses;
    const [old, current] = hasClasses
      ? [before.fromClasses(), hasClasses()]
      : [before.fromDefinition(), after.fromDefinition()];
    this.#place = after.place;
    this.#byDefinition ||= !hasClasses;
    if (old && current) {
      compareMethods(interfaceName, { before: old, after: current }, (method) => this.observer(method));
    } else {
      const reason = `the ${old ? 'new' : 'old'} definition does not describe its methods`;
      this.observer().blindSpot({ element: interfaceName, reason });
    }
  }

  #skipsGeneric({ interfaceName: element, isGeneric = false }: Provider): boolean {
    if (isGeneric) this.observer().blindSpot({ element, reason: 'it is served through GenericService' });
    return isGeneric;
  }

  conclude(serializations: readonly Serialization[]): Comparison {
    const name = nameOf(this.#service);
    const findings = gather(this.#changes, ({ rule, element, description }) => [rule, element, description]).map(
      ({ first: { rule, element, description }, all, methods }) => {
        const effects = effectsOf(all, serializations);
        const { level: whenHarmful, whenHarmless = 'info' } = RULES[rule];
        const level = effects.some(({ outcome }) => outcome !== 'works') ? whenHarmful : whenHarmless;
        const message = [description, ...describeEffects(effects)].join(' ');
        return { rule, level, ...name, element, message, change: description, effects, methods };
      },
    );
    const unseen = gather(this.#blindSpots, ({ element, reason }) => [element, reason]).map(({ first, methods }) => ({
      ...name,
      ...first,
      methods,
    }));
    return { service: this.#service, name, place: this.#place, findings, unseen, byDefinition: this.#byDefinition };
  }
}

function gather<Seen>(
  sightings: readonly Sighting<Seen>[],
  keyOf: (seen: Seen) => string[],
): { first: Seen; all: Seen[]; methods: string[] }[] {
  const groups = groupBy(sightings, ({ seen }) => keyOf(seen).join(' '));
  return [...groups.values()].flatMap((group) => {
    const all = group.map(({ seen }) => seen);
    const methods = [...new Set(group.flatMap(({ method }) => method ?? []))].sort();
    return all.slice(0, 1).map((first) => ({ first, all, methods }));
  });
}

/** For each direction in use and each serialization: every distinct harm, or else that it works. */
function effectsOf(
  changes: readonly (Change & { direction: Direction })[],
  serializations: readonly Serialization[],
): CallEffect[] {
  const byDirection = [...groupBy(changes, ({ direction }) => direction)].sort(([a], [b]) => (a < b ? -1 : 1));
  return byDirection.flatMap(([direction, own]) =>
    serializations.flatMap((serialization) => {
      const effects = own.flatMap(({ impacts }) => impacts.map((each) => each[serialization]));
      const felt = new Map(effects.flatMap((effect) => (effect.outcome === 'works' ? [] : [[effect.detail, effect]])));
      return (felt.size > 0 ? [...felt.values()] : [WORKS]).map((effect) => ({ direction, serialization, ...effect }));
    }),
  );
}

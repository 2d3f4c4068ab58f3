import { convert, type Retyping, type Site, zeroOf } from './conversions.js';
import { type Change, type Effect, fails, silent, type Impact, impact, WORKS } from './effects.js';
import { compareEnums, whyIncomparable } from './enums.js';
import {
  type Api,
  type Direction,
  hasStructure,
  isSequence,
  type Pair,
  simpleName,
  spell,
  spellChange,
  type Structure,
  type Type,
  unknown,
} from './model.js';

/** A part of a payload that could not be compared. */
export interface BlindSpot {
  readonly element: string;
  readonly reason: string;
}

export interface Observer {
  change(change: Change, direction: Direction): void;
  blindSpot(spot: BlindSpot): void;
}

interface MetClass extends Pair<Type> {
  readonly byPosition: boolean;
}

/** Follows the data of one method in one direction, through fields and type arguments, on both sides at once. */
export class PayloadWalk {
  readonly #apis: Pair<Api>;
  readonly #direction: Direction;
  readonly #observer: Observer;
  /** The classes met so far. A Map also visits what is added on the way, so a long chain needs no deep stack. */
  readonly #classes = new Map<string, MetClass>();

  constructor(apis: Pair<Api>, direction: Direction, observer: Observer) {
    this.#apis = apis;
    this.#direction = direction;
    this.#observer = observer;
  }

  /** Where the two types of an element differ. The classes in them are compared by `finish`. */
  retypings(element: string, { before, after }: Pair<Type>, site: Site): Retyping[] {
    const reason = whyUnseen(before, after) ?? this.#whyEnumUnseen({ before, after });
    if (reason !== undefined) this.#observer.blindSpot({ element, reason });
    if (before.kind === 'unknown' || after.kind === 'unknown') return [];

    const isSame = identityOf(before) === identityOf(after);
    const isDescribed = reason === undefined;
    // The kind of a class that is not described is only a guess.
    const areAlike = before.kind === after.kind ? isSame || this.#areAlike({ before, after }) : isSame && !isDescribed;
    if (areAlike && isDescribed && hasStructure(before)) this.#meet({ before, after }, site);
    const own = isSame && areAlike ? [] : [{ before, after, site, areAlike }];

    const inner = { ...site, within: containerOf(before, after, site) };
    const nested = pairArguments(before, after).flatMap((pair) => this.retypings(element, pair, inner));
    return [...own, ...nested];
  }

  impacts(retypings: readonly Retyping[]): Impact[] {
    return retypings.flatMap((retyping) => convert(retyping, this.#direction));
  }

  finish(): void {
    for (const types of this.#classes.values()) {
      const { before, after } = this.#structuresOf(types);
      const use = { name: types.before.name, direction: this.#direction, byPosition: types.byPosition };
      const changes =
        types.before.kind === 'enum'
          ? compareEnums({ before: before.constants, after: after.constants }, use)
          : this.#compareBeans(types, { before, after });
      for (const change of changes) this.#observer.change(change, this.#direction);
    }
  }

  #meet({ before, after }: Pair<Type>, { inField, within }: Site): void {
    const byPosition = before.kind === 'enum' && inField && !within;
    const key = [before.name, before.arguments.length, after.name, after.arguments.length, byPosition].join();
    if (!this.#classes.has(key)) this.#classes.set(key, { before, after, byPosition });
  }

  #structuresOf({ before, after }: Pair<Type>): Pair<Structure> {
    return { before: this.#apis.before.structureOf(before), after: this.#apis.after.structureOf(after) };
  }

  #areAlike(types: Pair<Type>): boolean {
    if (!hasStructure(types.before)) return false;
    const { before, after } = this.#structuresOf(types);
    const names = [...before.fields.keys(), ...before.constants];
    return names.length === 0 || names.some((name) => after.fields.has(name) || after.constants.includes(name));
  }

  #whyEnumUnseen(types: Pair<Type>): string | undefined {
    const isOneEnum = types.before.name === types.after.name && [types.before.kind, types.after.kind].includes('enum');
    return isOneEnum ? whyIncomparable(this.#structuresOf(types)) : undefined;
  }

  #compareBeans(types: Pair<Type>, structures: Pair<Structure>): Change[] {
    const { name } = types.before;
    // Type arguments are compared where they are given, unless the two classes do not take the same ones.
    const keepsVariables = pairArguments(types.before, types.after).length > 0;
    const fieldsOf = (side: keyof Pair<Type>): ReadonlyMap<string, Type> => {
      const { fields } = structures[side];
      if (keepsVariables) return fields;
      return new Map([...fields].map(([field, type]) => [field, substitute(type, types[side].arguments)]));
    };
    const [before, after] = [fieldsOf('before'), fieldsOf('after')];
    if (structures.before.isAbstract)
      this.#observer.blindSpot({ element: name, reason: 'it is abstract, and its subclasses are not compared' });

    const changes = [
      ...[...before].flatMap(([field, type]) => this.#compareField(name, field, type, after.get(field))),
      ...[...after].flatMap(([field, type]) => (before.has(field) ? [] : this.#addedField(name, field, type))),
    ];
    if (!structures.before.isSerializable || structures.after.isSerializable !== false) return changes;
    const description = `${simpleName(types.after.name)} no longer implements Serializable.`;
    return [...changes, { rule: 'serializable-removed', element: name, description, impacts: [NOT_SERIALIZABLE] }];
  }

  #compareField(owner: string, field: string, before: Type, after: Type | undefined): Change[] {
    const element = `${owner}.${field}`;
    const subject = `The field ${field} of ${simpleName(owner)}`;
    if (!after) {
      const loss = this.#direction === 'request' ? 'its value is dropped' : `the caller finds ${zeroOf(before)}`;
      return [{ rule: 'field-removed', element, description: `${subject} is gone.`, impacts: [impact(silent(loss))] }];
    }
    const retypings = this.retypings(element, { before, after }, { inField: true });
    if (retypings.length === 0) return [];
    const isRenamed = retypings.every(({ areAlike, site }) => areAlike && !site.within);
    const description = `${subject} changed ${spellChange({ before, after })}.`;
    const rule = isRenamed ? 'field-class-renamed' : 'field-type-changed';
    return [{ rule, element, description, impacts: this.impacts(retypings) }];
  }

  #addedField(owner: string, field: string, type: Type): Change[] {
    const element = `${owner}.${field}`;
    const description = `${simpleName(owner)} has the new field ${field} (${spell(type)}).`;
    if (this.#direction === 'request') {
      const unset = (detail: string): Effect => ({ outcome: 'unset', detail: `the provider finds ${detail}` });
      const zero = zeroOf(type);
      const impacts = [
        impact(unset(`${zero}, even if the field has an initialiser`), unset(`its initial value, or ${zero}`)),
      ];
      return [{ rule: 'field-added', element, description, impacts }];
    }
    const added: Change = { rule: 'field-added', element, description, impacts: [impact(WORKS)] };
    const culprit = findUnserializable(type, this.#apis.after);
    if (culprit === undefined) return [added];
    const why = `The new field ${field} of ${simpleName(owner)} brings in ${culprit}, which is not Serializable.`;
    return [added, { rule: 'serializable-missing', element, description: why, impacts: [NOT_SERIALIZABLE] }];
  }
}

const NOT_SERIALIZABLE = impact(fails('Dubbo refuses an object that is not Serializable'));

function whyUnseen(before: Type, after: Type): string | undefined {
  const reason = before.reason ?? after.reason;
  if (reason !== undefined) return reason;
  if (before.kind === 'message') return 'protobuf messages travel by field number; check them with buf breaking';
  if (before.kind === 'open' && after.kind === 'open')
    return `a value of any class may stand for ${simpleName(before.name)}`;
  const lacksArguments = (type: Type): boolean =>
    (isSequence(type) || type.kind === 'map') && type.arguments.length === 0;
  return [before, after].some(lacksArguments) ? 'the type of its items is not given' : undefined;
}

function pairArguments(before: Type, after: Type): Pair<Type>[] {
  const correspond =
    before.name === after.name ||
    (isSequence(before) && isSequence(after)) ||
    (before.kind === 'map' && after.kind === 'map');
  if (!correspond || before.arguments.length !== after.arguments.length) return [];
  return before.arguments.map((argument, index) => ({ before: argument, after: after.arguments[index] ?? argument }));
}

function containerOf(before: Type, after: Type, { within }: Site): NonNullable<Site['within']> {
  if (before.kind === 'array' && after.kind === 'array') return within ?? 'array';
  return !within && (isSequence(before) || before.kind === 'map') ? 'collection' : 'generic';
}

function substitute(type: Type, given: readonly Type[]): Type {
  if (type.position !== undefined) return given[type.position] ?? unknown('its class is used without type arguments');
  return { ...type, arguments: type.arguments.map((argument) => substitute(argument, given)) };
}

function findUnserializable(root: Type, api: Api): string | undefined {
  const met = new Set<string>();
  const queue = [root];
  for (const type of queue) {
    queue.push(...type.arguments);
    if (type.kind !== 'bean' || met.has(type.name)) continue;
    met.add(type.name);
    const { fields, isSerializable, isAbstract } = api.structureOf(type);
    if (isSerializable === false && !isAbstract) return type.name;
    queue.push(...fields.values());
  }
  return undefined;
}

/** A type variable goes by its position, since its name means nothing on the wire. */
function identityOf({ position, name }: Type): number | string {
  return position ?? name;
}

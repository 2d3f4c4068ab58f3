import { flattenTypes } from '../../dubbo/types.js';
import { MAX_NESTING } from '../../dubbo/definition.js';
import { InputError } from '../../support/errors.js';
import { asList, asObject, isObject, type JsonObject } from '../../support/json.js';
import {
  type Api,
  arrayOf,
  dotted,
  isJdk,
  type Kind,
  OBJECT,
  STREAM,
  type Structure,
  type Type,
  unknown,
} from './model.js';

const PRIMITIVES = /^(boolean|byte|char|short|int|long|float|double|void)$/;

/** A provider's definition, in the shape of Dubbo 3 or 2.7. Undefined when it leaves its methods out. */
export function apiOfDefinition(
  definition: JsonObject,
  overridesToString?: (name: string) => boolean,
): Api | undefined {
  const { proxy, methods: names } = asObject(definition['parameters']);
  // Dubbo says `*` for an interface that really has none.
  if (asList(definition['methods']).length === 0 && names !== '*') return undefined;
  const entries = entriesOf(flattenTypes(asList(definition['types'])));

  function classify(name: string, given: Type[]): Type {
    if (name === OBJECT)
      return {
        kind: 'open',
        name,
        arguments: [],
        reason: 'a definition says Object here, as it does for a type variable',
      };
    const entry = entries.get(name);
    const kind = containerKind(name, given.length, entry);
    if (kind) return { kind, name, arguments: given };
    if (PRIMITIVES.test(name) || isJdk(name) || name === STREAM) {
      const hides = given.length === 0 && /^java\.(util\.(Optional|stream\.Stream)|lang\.Iterable)$/.test(name);
      return {
        kind: 'value',
        name,
        arguments: given,
        ...(hides && { reason: 'a definition omits its type argument' }),
      };
    }
    // Protoc 4's messages are stored with their private fields.
    if (proxy === 'nativestub' || 'memoizedSize' in asObject(entry?.['properties']))
      return { kind: 'message', name, arguments: [] };
    if (entry) return { kind: constantsOf(entry).length > 0 ? 'enum' : 'bean', name, arguments: given };
    if (/^[A-Z][A-Z\d_]*$/.test(name)) return unknown('a definition omits what a type variable stands for', name);
    return { kind: 'bean', name, arguments: given, reason: `the definition does not describe ${name}` };
  }

  const typeOf = (member: unknown): Type => {
    const spelling = spellingOf(member);
    return spelling === undefined ? unknown('the definition gives no type') : parseType(spelling, classify);
  };
  const structures = new Map<string, Structure>();
  const methods = asList(definition['methods']).map((method) => {
    const { name, parameterTypes, returnType } = asObject(method);
    const parameters = asList(parameterTypes).map(typeOf);
    return {
      name: String(name),
      signature: parameters.map((type) => type.name),
      parameters,
      result: typeOf(returnType),
    };
  });

  return {
    methods,
    structureOf({ name }) {
      const entry = entries.get(name) ?? {};
      const fields = Object.entries(asObject(entry['properties']));
      const structure = structures.get(name) ?? {
        fields: new Map(fields.map(([field, member]) => [field, typeOf(member)])),
        constants: constantsOf(entry),
        overridesToString: constantsOf(entry).length > 0 && (overridesToString?.(name) ?? false),
      };
      structures.set(name, structure);
      return structure;
    },
  };
}

/** By name. Dubbo 2.7 describes a class wherever it is first met, and leaves a bare name elsewhere. */
function entriesOf(types: readonly unknown[]): Map<string, JsonObject> {
  const entries = new Map<string, JsonObject>();
  const queue = [...types];
  for (const entry of queue) {
    const name = spellingOf(entry);
    if (!isObject(entry) || name === undefined) continue;
    const fields = Object.values(asObject(entry['properties']));
    if (!entries.has(name) || fields.length + constantsOf(entry).length > 0) entries.set(name, entry);
    for (const nested of [...fields, ...asList(entry['items'])]) queue.push(nested);
  }
  return entries;
}

function spellingOf(member: unknown): string | undefined {
  const name = isObject(member) ? member['type'] : member;
  return typeof name === 'string' ? dotted(name) : undefined;
}

function constantsOf(entry: JsonObject): string[] {
  return [...asList(entry['enum']), ...asList(entry['enums'])].map(String);
}

/** A definition has no supertypes, so this goes by names. Only collections and maps are spelt with arguments. */
function containerKind(name: string, argumentCount: number, entry: JsonObject | undefined): Kind | undefined {
  if (!name.startsWith('java.util.') && (argumentCount === 0 || entry)) return undefined;
  if (/(Map|Hashtable|Properties)$/.test(name)) return 'map';
  if (name.endsWith('Set')) return 'set';
  if (/(List|Vector|Stack)$/.test(name)) return 'list';
  if (/(Collection|Queue|Deque)$/.test(name)) return 'collection';
  return name.startsWith('java.util.') ? undefined : argumentCount === 1 ? 'collection' : 'map';
}

/** Reads `java.util.Map<java.lang.String,? extends a.B[]>`. A wildcard stands for its upper bound. */
function parseType(spelling: string, classify: (name: string, given: Type[]) => Type): Type {
  const tokens = (spelling.match(/\[\]|[<>,?]|[^\s<>,?[\]]+/g) ?? []).reverse();
  const take = (token: string): boolean => tokens.at(-1) === token && Boolean(tokens.pop());

  function next(depth: number): Type {
    if (depth > MAX_NESTING) throw new InputError(`a type's name nests over ${MAX_NESTING} levels deep`);
    if (take('?')) {
      if (take('extends')) return next(depth + 1);
      if (take('super')) next(depth + 1);
      return unknown('a wildcard stands for any class');
    }
    let name = tokens.pop() ?? '';
    const given: Type[] = [];
    while (take('<')) {
      do given.push(next(depth + 1));
      while (take(','));
      take('>');
      // In `Outer<A>.Inner`, the arguments are not the inner class's.
      if (!tokens.at(-1)?.startsWith('.')) break;
      name += tokens.pop() ?? '';
      given.length = 0;
    }
    let type = classify(name, given);
    for (let dimensions = 0; dimensions < MAX_NESTING && take('[]'); dimensions++) type = arrayOf(type);
    return type;
  }
  return next(0);
}

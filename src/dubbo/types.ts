import { asList, asObject, isObject, type JsonObject } from '../support/json.js';

// From 2.7.11 to 2.7.23 Dubbo writes definitions with fastjson, which spells out each type once and puts a path to that
// place everywhere else. Where that place is changes from run to run.

/** `{"$ref": "$.types[0].properties.id"}`. A `$ref` beside a `type` is something else: the stub that ends a cycle. */
function isTypeReference(type: unknown): type is { readonly $ref: string } {
  return isObject(type) && typeof type['$ref'] === 'string' && type['type'] === undefined;
}

/** Whether the order of these types carries meaning. */
export function hasTypeReferences(types: readonly unknown[]): boolean {
  return types.some((type) => isTypeReference(type) || hasTypeReferences(nestedTypesOf(type)));
}

/** The types that are spelt out inside this one, as in Dubbo 2.7. Dubbo 3 only names them. */
export function nestedTypesOf(type: unknown): JsonObject[] {
  const { properties, items } = asObject(type);
  return Object.values(asObject(properties)).concat(asList(items)).filter(isObject);
}

/** The index of the first entry that is a reference and leads to no type, or -1. */
export function findBrokenReference(types: readonly unknown[]): number {
  if (!types.some(isTypeReference)) return -1;
  const byPath = typesByPath(types);
  return types.findIndex((type) => isTypeReference(resolve(type, byPath)));
}

/**
 * Every type that is listed or described at any depth, with nested types reduced to `{type}`. So it is the same
 * wherever a writer spelt a type out, and no larger than its input. A reference that leads nowhere stays.
 */
export function flattenTypes(types: readonly unknown[]): unknown[] {
  const byPath = typesByPath(types);
  const named = (nested: unknown): unknown => {
    const type = resolve(nested, byPath);
    return isObject(type) && type['type'] !== undefined ? { type: type['type'] } : type;
  };
  const listed = types.map((type) => resolve(type, byPath));
  return [...new Set([...listed, ...[...byPath.values()].filter(describesContent)])].map((type) => {
    if (!isObject(type)) return type;
    const properties = Object.entries(asObject(type['properties'])).map(([field, nested]) => [field, named(nested)]);
    return {
      ...type,
      items: asList(type['items']).map(named),
      properties: Object.fromEntries(properties) as JsonObject,
    };
  });
}

function describesContent({ properties, items, enums, enum: constants }: JsonObject): boolean {
  return [Object.keys(asObject(properties)), items, enums, constants].some((members) => asList(members).length > 0);
}

function resolve(type: unknown, byPath: ReadonlyMap<string, JsonObject>): unknown {
  // fastjson escapes the punctuation in a field's name, such as the `$` of `this$0`.
  return (isTypeReference(type) && byPath.get(type.$ref.replaceAll('\\', ''))) || type;
}

function typesByPath(types: readonly unknown[]): Map<string, JsonObject> {
  const byPath = new Map<string, JsonObject>();
  const visit = (path: string, type: unknown): void => {
    if (!isObject(type)) return;
    byPath.set(path, type);
    for (const [field, nested] of Object.entries(asObject(type['properties'])))
      visit(`${path}.properties.${field}`, nested);
    for (const [index, item] of asList(type['items']).entries()) visit(`${path}.items[${index}]`, item);
  };
  for (const [index, type] of types.entries()) visit(`$.types[${index}]`, type);
  return byPath;
}

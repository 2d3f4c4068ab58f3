export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Parses text that ought to be JSON; `undefined` when it is not. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** For text that is kept. V8 joins the parts of long JSON at its first use, and old parts are slow to be freed. */
export function stringifyFlat(value: unknown): string {
  const text = JSON.stringify(value);
  Buffer.byteLength(text);
  return text;
}

export function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  for (const member of Array.isArray(value) ? value : Object.values(value))
    if (typeof member === 'object' && nestsDeeperThan(member, levels - 1)) return true;
  return false;
}

/** Whether two values would be stored alike: the order of members does not count, nor do undefined ones. */
export function sameJson(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, at) => sameJson(item, b[at]));
  if (!isObject(a) || !isObject(b)) return a === b;
  const agrees = (name: string): boolean => sameJson(a[name], b[name]);
  return (
    Object.keys(a).every(agrees) && Object.keys(b).every((name) => Object.hasOwn(a, name) || b[name] === undefined)
  );
}

export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function asList(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

export function withoutEmpty(object: JsonObject): JsonObject {
  return pick(
    object,
    Object.keys(object).filter((name) => !isEmpty(object[name])),
  );
}

function isEmpty(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return value === undefined || value === null || value === '';
  return (Array.isArray(value) ? value : Object.keys(value)).length === 0;
}

export function sortMembers(object: JsonObject): JsonObject {
  return pick(object, Object.keys(object).sort());
}

/** The named members, in that order. */
export function pick(object: JsonObject, names: readonly string[]): JsonObject {
  return objectOf(names, (name) => object[name]);
}

/** Several times as fast as `Object.fromEntries`, and like it keeps a member named `__proto__`. */
export function objectOf<Value>(names: readonly string[], valueOf: (name: string) => Value): Record<string, Value> {
  let object: Record<string, Value> = {};
  for (const name of names) {
    if (name === '__proto__') object = { ...object, [name]: valueOf(name) };
    else object[name] = valueOf(name);
  }
  return object;
}

import { isSecretParameter } from '../../dubbo/address.js';
import { normalizeRecord } from '../../dubbo/equality.js';
import type { RecordId } from '../../dubbo/identity.js';
import { isObject } from '../../support/json.js';

/** One field that differs. It lacks `stored` when it is to be added, and `wanted` when it is to be removed. */
export interface Change {
  readonly field: string;
  readonly stored?: unknown;
  readonly wanted?: unknown;
}

export const HIDDEN = '(hidden)';

/** How two values of a record differ in meaning, field by field. Secrets are hidden, since diffs end up in CI logs. */
export function changesBetween(id: RecordId, stored: string | undefined, wanted: string | undefined): Change[] {
  const [before, after] = [fieldsOf(id, stored), fieldsOf(id, wanted)];
  return [...new Set([...before.keys(), ...after.keys()])]
    .sort()
    .filter((field) => JSON.stringify(before.get(field)) !== JSON.stringify(after.get(field)))
    .map((field) => {
      const name = id.kind === 'mapping' ? 'applicationNames' : field;
      return { field: name, stored: shownValue(field, before.get(field)), wanted: shownValue(field, after.get(field)) };
    });
}

export function shownValue(field: string, value: unknown): unknown {
  const [, parameter] = /(?:^parameters|\]\.params)\.(.*)/s.exec(field) ?? [];
  return value !== undefined && parameter !== undefined && isSecretParameter(parameter) ? HIDDEN : value;
}

function fieldsOf(id: RecordId, value: string | undefined): Map<string, unknown> {
  const record = value === undefined ? undefined : normalizeRecord(id, value);
  if (Array.isArray(record)) return new Map(record.map((name) => [String(name), name]));
  if (!isObject(record)) return new Map();
  if (id.kind === 'definition' && id.side === 'consumer') return new Map(leaves('parameters', record));

  const { methods, types, services = {}, ...plain } = record;
  const signature = (method: unknown): string =>
    `${String(member(method, 'name'))}(${listOf(member(method, 'parameterTypes')).join(', ')})`;
  const members = [
    ...Object.entries(plain),
    ...labelled('methods', methods, signature),
    ...labelled('types', types, (type) => String(member(type, 'type'))),
    ...Object.entries(isObject(services) ? services : {}).map(
      ([key, service]) => [`services[${key}]`, service] as const,
    ),
  ];
  return new Map(members.flatMap(([field, content]) => leaves(field, content)));
}

/** Items go by what they are, not by their position, so that adding one does not show the rest as changed. */
function labelled(field: string, items: unknown, labelOf: (item: unknown) => string): (readonly [string, unknown])[] {
  const uses = new Map<string, number>();
  return listOf(items).map((item) => {
    const label = labelOf(item);
    const use = (uses.get(label) ?? 0) + 1;
    uses.set(label, use);
    // The label says the name and the parameter types already.
    const rest = Object.entries(isObject(item) ? item : {}).filter(
      ([name]) => !/^(name|parameterTypes|type)$/.test(name),
    );
    return [`${field}[${label}${use > 1 ? ` #${use}` : ''}]`, Object.fromEntries(rest)];
  });
}

function leaves(field: string, value: unknown): [string, unknown][] {
  if (!isObject(value) || Object.keys(value).length === 0) return [[field, value]];
  return Object.entries(value).flatMap(([name, content]) => leaves(`${field}.${name}`, content));
}

function member(value: unknown, name: string): unknown {
  return isObject(value) ? value[name] : undefined;
}

function listOf(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

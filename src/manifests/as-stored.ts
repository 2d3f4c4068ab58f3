import { GROUP } from '../api/group.js';
import { InputError } from '../support/errors.js';
import { asObject, isObject, type JsonObject, nestsDeeperThan, parseJson } from '../support/json.js';
import type { DesiredRecord } from '../sync/record.js';
import { LIMITS } from './limits.js';

// A backup has to bring back what a spec cannot say. It says that in two annotations, which only the commands read.

/** The older layout that the record was in. */
const LAYOUT = `${GROUP}/layout`;
/** The members of the stored JSON that the spec leaves out, such as `pid` or dubbo-go's `lastUpdatedTime`. */
const MEMBERS = `${GROUP}/other-members`;

/** The annotations with which `withAnnotations` turns `declared` into `stored`. */
export function annotationsFor(stored: DesiredRecord, declared: DesiredRecord): Record<string, string> {
  const members = membersBeyond(documentOf(stored), documentOf(declared));
  return {
    ...(stored.olderLayout !== undefined && { [LAYOUT]: stored.olderLayout }),
    ...(Object.keys(members).length > 0 && { [MEMBERS]: JSON.stringify(members) }),
  };
}

/** What the spec says always wins. */
export function withAnnotations(record: DesiredRecord, annotations: JsonObject): DesiredRecord {
  const { [LAYOUT]: olderLayout, [MEMBERS]: text } = annotations;
  const placed = typeof olderLayout === 'string' ? { ...record, olderLayout } : record;
  if (typeof text !== 'string' || record.value === undefined) return placed;
  const members = parseJson(text);
  if (!isObject(members) || nestsDeeperThan(members, LIMITS.nesting))
    throw new InputError(`the annotation ${MEMBERS} must be a JSON object; correct or remove it`);
  return { ...placed, value: JSON.stringify(withMembers(documentOf(record), members)) };
}

function documentOf({ value = '' }: DesiredRecord): JsonObject {
  return asObject(parseJson(value));
}

function membersBeyond(whole: JsonObject, part: JsonObject): JsonObject {
  const members = Object.entries(whole).flatMap(([name, value]): [string, unknown][] => {
    if (!Object.hasOwn(part, name)) return [[name, value]];
    const nested = isObject(value) ? membersBeyond(value, asObject(part[name])) : {};
    return Object.keys(nested).length > 0 ? [[name, nested]] : [];
  });
  return Object.fromEntries(members);
}

function withMembers(document: JsonObject, members: JsonObject): JsonObject {
  const added = Object.entries(members).map(([name, value]): [string, unknown] => {
    if (!Object.hasOwn(document, name)) return [name, value];
    const own = document[name];
    return [name, isObject(own) ? withMembers(own, asObject(value)) : own];
  });
  return { ...document, ...Object.fromEntries(added) };
}

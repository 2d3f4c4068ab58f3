import { asObject, parseJson } from '../support/json.js';
import { methodList } from './definition.js';
import { isPerProcessParameter } from './parameters.js';

export interface RevisionField {
  readonly value: unknown;
  /** The value without what differs from process to process. Undefined if that leaves nothing. */
  readonly lasting: unknown;
}

/** One field that differs. It lacks `old` or `new` where that revision lacks the field. */
export interface RevisionChange {
  readonly field: string;
  readonly old?: unknown;
  readonly new?: unknown;
  /** A restart alone can cause it. */
  readonly perProcess: boolean;
}

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

export function changedFields(oldValue: string, newValue: string): RevisionChange[] {
  const [before, after] = [revisionFields(oldValue), revisionFields(newValue)];
  return [...new Set([...before.keys(), ...after.keys()])].sort().flatMap((field) => {
    const [a, b] = [before.get(field), after.get(field)];
    if (JSON.stringify(a?.value) === JSON.stringify(b?.value)) return [];
    return { field, old: a?.value, new: b?.value, perProcess: a?.lasting === b?.lasting };
  });
}

/** Each field of stored app metadata. Unlike equality, this leaves out nothing that goes into a revision. */
export function revisionFields(value: string): Map<string, RevisionField> {
  const { tag, services } = asObject(parseJson(value));
  const fields = new Map<string, RevisionField>(tag ? [['tag', { value: tag, lasting: tag }]] : []);
  for (const [key, service] of Object.entries(asObject(services))) {
    const { params, ...members } = asObject(service);
    for (const [name, value] of Object.entries(members))
      fields.set(`services[${key}].${name}`, { value, lasting: value });
    for (const [name, value] of Object.entries(asObject(params))) {
      fields.set(`services[${key}].params.${name}`, { value, lasting: lastingPart(name, String(value)) });
    }
  }
  return fields;
}

function lastingPart(parameter: string, value: string): string | undefined {
  if (isPerProcessParameter(parameter)) return undefined;
  // Java lists methods in an order that changes from run to run.
  if (parameter === 'methods') return methodList(value.split(','));
  // `token=true` has each process make up its own.
  return parameter === 'token' && UUID.test(value) ? 'true' : value;
}

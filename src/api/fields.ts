import * as z from 'zod';
import { isObject } from '../support/json.js';

// Patterns go into the CRDs, so they keep to what Go's RE2 and JavaScript read alike. They shut out each store's
// separators, so that no name can leave its key.
const NAME = /^[^\x00-\x20\x7f/\\:?#,*"=<>{}[\].][^\x00-\x20\x7f/\\:?#,*"=<>{}[\]]*$/;
const NAME_RULE = 'must not start with a dot, or hold spaces or any of / \\ : ? # , * " = < > { } [ ]';

export const interfaceName = z.string().max(255).regex(NAME, NAME_RULE);
export const applicationName = z.string().max(200).regex(NAME, NAME_RULE);

/** A service's version or group. */
export const qualifier = z
  .string()
  .max(200)
  .regex(/^[^\x00-\x20\x7f\\:?#]*$/, 'must not hold spaces or any of \\ : ? #');

export const revision = z
  .string()
  .max(128)
  .regex(/^[A-Za-z0-9][A-Za-z0-9._-]*$/, 'must be letters, digits, dots, dashes and underscores');

export const objectName = z
  .string()
  .max(253)
  .regex(/^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$/, 'must be a Kubernetes object name');

/** Any JSON, kept as given. */
export const freeForm = z.unknown().meta({ 'x-kubernetes-preserve-unknown-fields': true });

export function setOf(item: z.ZodString, maxItems: number): z.ZodArray<z.ZodString> {
  return z
    .array(item)
    .max(maxItems)
    .refine((items) => new Set(items).size === items.length, 'must not hold the same value twice')
    .meta({ 'x-kubernetes-list-type': 'set' });
}

const MAX_PARAMETERS = 2048;
const MAX_PARAMETER_LENGTH = 65_536;

function parameterProblem(value: unknown): string | undefined {
  if (typeof value === 'string') {
    // The API server counts code points.
    const fits = value.length <= MAX_PARAMETER_LENGTH || Array.from(value).length <= MAX_PARAMETER_LENGTH;
    return fits ? undefined : `must be at most ${MAX_PARAMETER_LENGTH} characters`;
  }
  if (typeof value === 'number') {
    return Number.isSafeInteger(value) ? undefined : `is the number ${value}, which YAML may have changed; quote it`;
  }
  return typeof value === 'boolean' ? undefined : 'must be a string, a whole number or a boolean';
}

/**
 * A map of strings, whole numbers and booleans. A CRD has no such type, so its values are untyped and plain keywords
 * shut out the rest. It is not a `z.record`, which would drop a key named `__proto__` in silence.
 */
export const parameters = z
  .custom<Record<string, string | number | boolean>>(isObject, 'must be a map')
  .superRefine((map, context) => {
    const entries = Object.entries(map);
    if (entries.length > MAX_PARAMETERS) context.addIssue(`must have at most ${MAX_PARAMETERS} entries`);
    for (const [name, value] of entries) {
      const message = parameterProblem(value);
      if (message) context.addIssue({ code: 'custom', path: [name], message });
    }
  })
  .meta({
    type: 'object',
    maxProperties: MAX_PARAMETERS,
    additionalProperties: {
      'x-kubernetes-preserve-unknown-fields': true,
      maxLength: MAX_PARAMETER_LENGTH,
      multipleOf: 1,
      minimum: Number.MIN_SAFE_INTEGER,
      maximum: Number.MAX_SAFE_INTEGER,
      maxItems: 0,
      maxProperties: 0,
    },
  });

export interface Rule<Value> {
  readonly cel: string;
  /** The same test for everywhere but the API server. */
  readonly holds: (value: Value) => boolean;
  /** The member to blame, when it is not the whole value. */
  readonly field?: string;
  readonly message: string;
}

/** Adds rules that a schema's keywords cannot state. */
export function withRules<Schema extends z.ZodType>(schema: Schema, ...rules: Rule<z.output<Schema>>[]): Schema {
  const validations = rules.map(({ cel, field, message }) => ({
    rule: cel,
    message,
    ...(field && { fieldPath: `.${field}` }),
  }));
  return rules
    .reduce(
      (refined, { holds, field, message }) => refined.refine(holds, { error: message, path: field ? [field] : [] }),
      schema,
    )
    .meta({ 'x-kubernetes-validations': validations });
}

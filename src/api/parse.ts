import * as z from 'zod';
import { InputError } from '../support/errors.js';

const SHOWN_ISSUES = 3;

/** `spec.services[0].name`, from `['spec', 'services', 0, 'name']`. */
export function formatPath(path: readonly PropertyKey[]): string {
  return path
    .map((step, index) => (typeof step === 'number' ? `[${step}]` : `${index ? '.' : ''}${String(step)}`))
    .join('');
}

const compiledSchemas = new WeakMap<z.ZodType, z.ZodType>();

/** The same schema as generated code, which checks a valid spec several times as fast. */
export function compiled<Schema extends z.ZodType>(schema: Schema): Schema {
  if (!compiledSchemas.has(schema)) compiledSchemas.set(schema, z.compile(schema));
  return compiledSchemas.get(schema) as Schema;
}

/** The spec with its defaults, or an `InputError` that names the fields at fault. */
export function parseSpec<Schema extends z.ZodType>(schema: Schema, spec: unknown, name = 'spec'): z.output<Schema> {
  const result = compiled(schema).safeParse(spec);
  if (result.success) return result.data;
  const issues = result.error.issues.slice(0, SHOWN_ISSUES);
  throw new InputError(issues.map(({ path, message }) => `${formatPath([name, ...path])}: ${message}`).join('; '));
}

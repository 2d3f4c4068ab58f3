import type { z } from 'zod';
import { InputError } from '../support/errors.js';

const SHOWN_ISSUES = 3;

/** `spec.services[0].name`, from `['spec', 'services', 0, 'name']`. */
export function formatPath(path: readonly PropertyKey[]): string {
  return path
    .map((step, index) => (typeof step === 'number' ? `[${step}]` : `${index ? '.' : ''}${String(step)}`))
    .join('');
}

/** The spec with its defaults, or an `InputError` that names the fields at fault. */
export function parseSpec<Schema extends z.ZodType>(schema: Schema, spec: unknown, name = 'spec'): z.output<Schema> {
  const result = schema.safeParse(spec);
  if (result.success) return result.data;
  const issues = result.error.issues.slice(0, SHOWN_ISSUES);
  throw new InputError(issues.map(({ path, message }) => `${formatPath([name, ...path])}: ${message}`).join('; '));
}

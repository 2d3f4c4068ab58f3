import * as z from 'zod';
import { isObject } from '../support/json.js';
import { suggest } from '../support/suggest.js';
import type { Path } from './yaml.js';

export interface Fault {
  readonly path: Path;
  readonly message: string;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'text',
  int: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map',
  record: 'a map',
};

/** Everything that a schema has against a value, in words for the author of a manifest. */
export function schemaFaults(schema: z.ZodType, value: unknown): Fault[] {
  const issues = schema.safeParse(value, { reportInput: true }).error?.issues ?? [];
  return issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => unknownField(schema, issue.path, key))
      : { path: issue.path, message: explain(issue) },
  );
}

export function didYouMean(word: unknown, known: readonly string[]): string | undefined {
  const meant = typeof word === 'string' ? suggest(word, known) : undefined;
  return meant && `did you mean "${meant}"?`;
}

function unknownField(root: z.ZodType, parent: Path, key: string): Fault {
  const known = fieldsAt(root, parent);
  const misplaced = fieldsAt(root, [...parent, 'spec']).includes(key) ? 'indent it below spec' : undefined;
  const mend = misplaced ?? didYouMean(key, known) ?? `the fields here are ${known.join(', ')}`;
  return { path: [...parent, key], message: `unknown field; ${mend}` };
}

function fieldsAt(schema: unknown, path: Path): string[] {
  const [step, ...rest] = path;
  if (schema instanceof z.ZodOptional) return fieldsAt(schema.unwrap(), path);
  if (schema instanceof z.ZodArray) return fieldsAt(schema.element, rest);
  if (!(schema instanceof z.ZodObject)) return [];
  return step === undefined ? Object.keys(schema.shape) : fieldsAt(schema.shape[String(step)], rest);
}

function explain(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return wrongType(issue.expected, issue.input);
    case 'invalid_value': {
      const known = issue.values.map(String);
      return [`must be ${known.join(' or ')}`, didYouMean(issue.input, known)].filter(Boolean).join('; ');
    }
    case 'too_big':
      return bound('most', issue.maximum, issue.origin);
    case 'too_small':
      return bound('least', issue.minimum, issue.origin);
    case 'invalid_key':
      return `the key ${issue.issues.map(explain).join(', and ')}`;
    default:
      return issue.message;
  }
}

function wrongType(expected: string, given: unknown): string {
  if (given === undefined) return 'is required';
  const wanted = `must be ${TYPE_NAMES[expected] ?? expected}`;
  if (typeof given === 'number' || typeof given === 'boolean') {
    return expected === 'string' ? `${wanted}, and YAML reads it as ${String(given)}; quote it` : wanted;
  }
  if (given === null) return `${wanted}, not empty`;
  return `${wanted}, not ${Array.isArray(given) ? 'a list' : isObject(given) ? 'a map' : 'text'}`;
}

function bound(end: 'most' | 'least', limit: number | bigint, origin: string): string {
  if (origin === 'string') return limit === 1 ? 'must not be empty' : `must be at ${end} ${String(limit)} characters`;
  return origin === 'array' ? `must have at ${end} ${String(limit)} items` : `must be at ${end} ${String(limit)}`;
}

import * as z from 'zod';

const LABEL = '[a-z0-9]([-a-z0-9]*[a-z0-9])?';
const SUBDOMAIN = `${LABEL}(\\.${LABEL})*`;
const WORD = '[A-Za-z0-9]([-\\w.]{0,61}[A-Za-z0-9])?';
const QUALIFIED = `^((?=[^/]{1,253}/)${SUBDOMAIN}/)?${WORD}$`;
const WORD_RULE = 'up to 63 letters, digits, dashes, dots and underscores, with a letter or digit at each end';
const KEY_RULE = `must be ${WORD_RULE}, optionally after a domain and a slash`;

export const MAX_ANNOTATION_BYTES = 256 * 1024;

function lowerCaseName(pattern: string, maxLength: number, allowed: string): z.ZodString {
  const rule = `must be lower-case ${allowed}, with a letter or digit at each end`;
  return z
    .string()
    .max(maxLength, { abort: true })
    .regex(new RegExp(`^${pattern}$`), rule);
}

export const namespaceName = lowerCaseName(LABEL, 63, 'letters, digits and dashes');

const qualifiedName = z.string().regex(new RegExp(QUALIFIED), KEY_RULE);

const annotations = z
  .record(z.string().regex(new RegExp(QUALIFIED, 'i'), KEY_RULE), z.string())
  .refine(
    (map) => Buffer.byteLength(Object.entries(map).flat().join('')) <= MAX_ANNOTATION_BYTES,
    'must be at most 256 KiB in all',
  );

/** What the API server checks in any object's `metadata`. */
export const objectMeta = z.strictObject({
  name: lowerCaseName(SUBDOMAIN, 253, 'letters, digits, dashes and dots'),
  namespace: z.preprocess((name) => (name === '' ? undefined : name), namespaceName.optional()),
  labels: z.record(qualifiedName, z.string().regex(new RegExp(`^(${WORD})?$`), `must be ${WORD_RULE}`)).optional(),
  annotations: annotations.optional(),
  finalizers: z.array(qualifiedName).optional(),
  // The rest is in what `kubectl get` prints.
  generateName: z.string().optional(),
  uid: z.string().optional(),
  resourceVersion: z.string().optional(),
  generation: z.int().optional(),
  creationTimestamp: z.string().optional(),
  deletionTimestamp: z.string().optional(),
  deletionGracePeriodSeconds: z.int().optional(),
  ownerReferences: z.array(z.unknown()).optional(),
  managedFields: z.array(z.unknown()).optional(),
  selfLink: z.string().optional(),
});

import * as z from 'zod';
import { API_VERSION, GROUP } from '../api/group.js';
import { KINDS, RECORD_KINDS } from '../api/kinds.js';
import { compiled } from '../api/parse.js';
import { InputError } from '../support/errors.js';
import { asObject, isObject, type JsonObject } from '../support/json.js';
import { suggest } from '../support/suggest.js';
import { MIB } from '../support/text-file.js';
import { withAnnotations } from './as-stored.js';
import { type Declaration, declare } from './declaration.js';
import { LIMITS } from './limits.js';
import { MAX_ANNOTATION_BYTES, objectMeta } from './object-meta.js';
import { didYouMean, type Fault, schemaFaults } from './schema-faults.js';

export interface Checked {
  readonly errors: readonly Fault[];
  readonly warnings?: readonly Fault[];
  /** For a valid manifest of a record kind. */
  readonly declaration?: Declaration;
}

const ENVELOPE = z.strictObject({
  apiVersion: z.string(),
  kind: z.string(),
  metadata: objectMeta,
  spec: z.unknown(),
  status: z.unknown().optional(),
});

const SCHEMAS = new Map(Object.entries(KINDS).map(([kind, { spec }]) => [kind, ENVELOPE.extend({ spec })]));

/** Whether an object is meant for our API, even if it is misspelt. Other APIs may use the same kind names. */
export function isOurs({ apiVersion, kind }: JsonObject): boolean {
  const version = typeof apiVersion === 'string' ? apiVersion : '';
  if (version.startsWith(GROUP)) return true;
  if (typeof kind !== 'string' || !SCHEMAS.has(kind)) return false;
  return !version.includes('/') || version.includes('dubbo') || suggest(version, [API_VERSION]) !== undefined;
}

/** Refuses what the API server refuses, and then what the operator would refuse in the resource's status. */
export function checkManifest(manifest: JsonObject): Checked {
  const { apiVersion, kind } = manifest;
  const schema = SCHEMAS.get(String(kind));
  if (apiVersion !== API_VERSION) return refusal('apiVersion', `must be ${API_VERSION}`);
  if (!schema) {
    const kinds = [...SCHEMAS.keys()];
    return refusal('kind', `unknown kind; ${didYouMean(kind, kinds) ?? `use one of ${kinds.join(', ')}`}`);
  }

  const json = JSON.stringify(manifest);
  const bytes = Buffer.byteLength(json);
  if (bytes > LIMITS.resourceMib * MIB) {
    return refusal('spec', `the resource is ${bytes} bytes as JSON, and Kubernetes stores ${LIMITS.resourceMib} MiB`);
  }
  const pruned = json.includes(':null') ? withoutNulls(manifest) : manifest;
  const recordKind = RECORD_KINDS.find((known) => known === kind);
  // `declare` checks the spec anyway, so the whole schema is asked only to explain a fault.
  if (!recordKind || !compiled(ENVELOPE).safeParse(pruned).success) return { errors: schemaFaults(schema, pruned) };

  const message = 'the resource is over 256 KiB, so kubectl can apply it only with --server-side';
  const warnings = bytes > MAX_ANNOTATION_BYTES ? [{ path: ['spec'], message }] : [];
  try {
    const declaration = declare(recordKind, pruned['spec']);
    const record = withAnnotations(declaration.record, asObject(asObject(pruned['metadata'])['annotations']));
    return { errors: [], warnings, declaration: { ...declaration, record } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const faults = schemaFaults(schema, pruned);
    return { errors: faults.length > 0 ? faults : [faultOf(error)] };
  }
}

function refusal(field: string, message: string): Checked {
  return { errors: [{ path: [field], message }] };
}

/** The API server drops a field that has no value. */
function withoutNulls(object: JsonObject): JsonObject {
  const prune = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(prune) : isObject(value) ? withoutNulls(value) : value;
  const entries = Object.entries(object).filter(([, value]) => value !== null);
  return Object.fromEntries(entries.map(([name, value]) => [name, prune(value)]));
}

/** A message of `declare` opens with its field, where it has one: `services[0].params.a.b is …`. */
function faultOf({ message }: InputError): Fault {
  const [opening, index, map, name] =
    /^(?=services\[|parameters\.)(?:services\[(\d+)\])?(?:\.?(params|parameters)\.(\S+))? /.exec(message) ?? [''];
  const service = index === undefined ? [] : ['services', Number(index)];
  return { path: ['spec', ...service, ...(map && name ? [map, name] : [])], message: message.slice(opening.length) };
}

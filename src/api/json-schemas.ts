import * as z from 'zod';
import { isObject, type JsonObject } from '../support/json.js';
import { objectName } from './fields.js';
import { API_VERSION } from './group.js';
import { KIND_NAMES, KINDS, type Kind } from './kinds.js';

const DRAFT = 'http://json-schema.org/draft-07/schema#';

/** For editors and other tools that check manifests offline. Unlike a CRD's, it refuses unknown fields. */
export function jsonSchemaOf(kind: Kind): JsonObject {
  const { description, spec } = KINDS[kind];
  const manifest = z.strictObject({
    apiVersion: z.literal(API_VERSION),
    kind: z.literal(kind),
    metadata: z.looseObject({ name: objectName }),
    spec,
    status: z.looseObject({}).optional(),
  });
  return z.toJSONSchema(manifest.meta({ title: kind, description }), {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
    override: ({ jsonSchema }) => withoutKubernetes(jsonSchema),
  });
}

/** One schema for a file of any kind. An editor then offers the fields of the kind that the file names. */
export function jsonSchemaOfAll(): JsonObject {
  return {
    $schema: DRAFT,
    title: API_VERSION,
    type: 'object',
    required: ['apiVersion', 'kind'],
    properties: { apiVersion: { const: API_VERSION }, kind: { enum: KIND_NAMES } },
    allOf: KIND_NAMES.map((kind) => ({
      if: { required: ['kind'], properties: { kind: { const: kind } } },
      then: { ...jsonSchemaOf(kind), $schema: undefined },
    })),
  };
}

/** Says in JSON Schema's own keywords what a CRD needs extensions for. */
function withoutKubernetes(node: JsonObject): void {
  if (node['x-kubernetes-list-type'] === 'set') node['uniqueItems'] = true;
  const values = node['additionalProperties'];
  if (isObject(values) && 'multipleOf' in values) {
    const { maxLength, minimum, maximum } = values;
    node['additionalProperties'] = { type: ['string', 'integer', 'boolean'], maxLength, minimum, maximum };
  }
  for (const keyword of Object.keys(node)) {
    if (keyword.startsWith('x-kubernetes-') || keyword === 'nullable') Reflect.deleteProperty(node, keyword);
  }
}

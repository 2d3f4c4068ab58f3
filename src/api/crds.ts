import { stringify } from 'yaml';
import * as z from 'zod';
import { isObject, type JsonObject } from '../support/json.js';
import { GROUP, VERSION } from './group.js';
import { type Column, KIND_NAMES, KINDS, type Kind, type KindDefinition } from './kinds.js';
import { appMetadataStatus, metadataCenterStatus, recordStatus } from './status.js';

/** Apart from `KINDS`, since the commands that check manifests would otherwise build these at every start. */
const STATUSES: Readonly<Record<Kind, z.ZodType>> = {
  MetadataCenter: metadataCenterStatus,
  ServiceDefinition: recordStatus,
  AppMetadata: appMetadataStatus,
  ServiceNameMapping: recordStatus,
};

const READY = '.status.conditions[?(@.type=="Ready")]';

const SHARED_COLUMNS: readonly Column[] = [
  { name: 'Ready', jsonPath: `${READY}.status` },
  { name: 'Reason', jsonPath: `${READY}.reason` },
  { name: 'Message', jsonPath: `${READY}.message`, priority: 1 },
  { name: 'Age', jsonPath: '.metadata.creationTimestamp', type: 'date' },
];

export interface CustomResourceDefinition {
  readonly apiVersion: string;
  readonly kind: string;
  readonly metadata: { readonly name: string };
  readonly spec: JsonObject;
}

export function customResourceDefinitions(): CustomResourceDefinition[] {
  return KIND_NAMES.map(crdOf);
}

/** YAML 1.1, as Kubernetes tools read it. */
export function formatCrd(crd: CustomResourceDefinition): string {
  return stringify(crd, { version: '1.1', aliasDuplicateObjects: false, lineWidth: 120 });
}

function crdOf(kind: Kind): CustomResourceDefinition {
  const { plural, shortNames, scope, columns, selectableFields }: KindDefinition = KINDS[kind];
  const version = {
    name: VERSION,
    served: true,
    storage: true,
    subresources: { status: {} },
    additionalPrinterColumns: [...columns, ...SHARED_COLUMNS].map((column) => ({
      ...column,
      type: column.type ?? 'string',
    })),
    selectableFields: selectableFields.map((jsonPath) => ({ jsonPath })),
    schema: { openAPIV3Schema: rootSchema(kind) },
  };
  const names = {
    kind,
    listKind: `${kind}List`,
    plural,
    singular: kind.toLowerCase(),
    shortNames,
    categories: ['dubbo'],
  };
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${GROUP}` },
    spec: { group: GROUP, scope, names, versions: [version] },
  };
}

function rootSchema(kind: Kind): JsonObject {
  const { description, spec } = KINDS[kind];
  return {
    description,
    type: 'object',
    required: ['spec'],
    properties: {
      apiVersion: { type: 'string' },
      kind: { type: 'string' },
      metadata: { type: 'object' },
      spec: openApiSchema(spec),
      // Without the default, kstatus would take a resource that nobody has looked at for a current one.
      status: {
        ...openApiSchema(STATUSES[kind]),
        description: 'What the operator last found.',
        default: { observedGeneration: -1 },
      },
    },
  };
}

function openApiSchema(schema: z.ZodType): JsonObject {
  return structural(
    z.toJSONSchema(schema, { target: 'openapi-3.0', io: 'input', cycles: 'throw', unrepresentable: 'any' }),
  );
}

/** Rewrites what zod emits into the structural subset that a CRD accepts. */
function structural(schema: JsonObject): JsonObject {
  const { description, type, properties, items, additionalProperties, ...keywords } = schema;
  const node: JsonObject = { description, type, ...keywords };
  if (type === 'integer') node['format'] ??= 'int32';
  if (isObject(items)) {
    node['x-kubernetes-list-type'] ??= 'atomic';
    node['items'] = structural(items);
  }
  if (isObject(properties)) {
    if (isObject(additionalProperties)) node['x-kubernetes-preserve-unknown-fields'] = true;
    const fields = Object.entries(properties).map(([name, field]) => [
      name,
      isObject(field) ? structural(field) : field,
    ]);
    node['properties'] = Object.fromEntries(fields);
  } else if (isObject(additionalProperties)) {
    node['additionalProperties'] = structural(additionalProperties);
  }
  return node;
}

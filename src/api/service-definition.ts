import * as z from 'zod';
import { isObject, type JsonObject } from '../support/json.js';
import { applicationName, freeForm, interfaceName, parameters, qualifier, withRules } from './fields.js';
import { policyFields } from './policy.js';

const MAX_FIELDS = 8192;

const typeName = z.string().min(1).max(4096);
const annotations = z.array(freeForm).max(256);
const enumConstants = z.array(z.string().max(1024)).max(8192);

const method = z.strictObject({
  name: z
    .string()
    .max(255)
    .regex(/^[^\x00-\x20,]+$/, 'must not be empty, or hold spaces or commas')
    .describe("The method's name. Each overload has its own entry."),
  parameterTypes: z.array(typeName).max(255).optional().describe('The type of each parameter, in order.'),
  returnType: typeName.optional().describe('The return type, or `void`.'),
  annotations: annotations.optional().describe("The method's annotations, as the JDK prints them."),
  parameters: z.array(freeForm).max(255).optional().describe('Obsolete in Dubbo, which leaves it empty.'),
});

const typeMembers = z.looseObject({
  type: typeName.optional().describe("The type's name. Required, except in a reference: `{$ref: PATH}`."),
  // A `z.record` would drop a field named `__proto__` in silence.
  properties: z
    .custom<JsonObject>(isObject, 'must be a map')
    .refine((fields) => Object.keys(fields).length <= MAX_FIELDS, `must have at most ${MAX_FIELDS} entries`)
    .meta({
      type: 'object',
      maxProperties: MAX_FIELDS,
      additionalProperties: { 'x-kubernetes-preserve-unknown-fields': true },
    })
    .optional()
    .describe('The type of each field: a name in Dubbo 3, a nested type in 2.7.'),
  items: z
    .array(freeForm.meta({ nullable: true }))
    .max(64)
    .optional()
    .describe('The element types of an array, collection or map: names in Dubbo 3, nested types in 2.7.'),
  enums: enumConstants.optional().describe("An enum's constants."),
  enum: enumConstants.optional().describe('The name of `enums` in Dubbo 3.1 and earlier.'),
});

// `$ref` is not declared as a property: CEL cannot name it, and schema tools would take it for their own keyword.
const type = typeMembers
  .refine(
    (entry): entry is typeof entry & ({ type: string } | { type?: undefined; $ref: string }) =>
      entry.type !== undefined || typeof entry['$ref'] === 'string',
    {
      path: ['type'],
      error: 'is required',
    },
  )
  .meta({ anyOf: [{ required: ['type'] }, { required: ['$ref'] }] });

const PROVIDER_ONLY = ['canonicalName', 'codeSource', 'annotations', 'methods', 'types'] as const;

export const serviceDefinitionSpec = withRules(
  z.strictObject({
    interfaceName: interfaceName.describe(
      "The interface's full name, as `Class.getName()` returns it: `org.example.Api$Inner` for a nested interface.",
    ),
    version: qualifier.optional().describe('The service version. Quote it, because YAML reads 1.0 as a number.'),
    group: qualifier.optional().describe("The service group. This is not the center's group."),
    side: z
      .enum(['provider', 'consumer'])
      .default('provider')
      .describe("Whether the application provides or consumes the interface. A consumer's record has only parameters."),
    application: applicationName.describe('The name of the Dubbo application.'),
    parameters: parameters
      .optional()
      .describe(
        'URL parameters: strings, whole numbers or booleans, all stored as strings. The operator adds `side`, `interface`, `application`, `version`, `group` and `methods`. If you set those, they must match the spec.',
      ),
    parameterPolicy: z
      .enum(['Replace', 'Merge'])
      // The API server would put a default into every stored resource, and an older operator refuses an unknown field.
      .optional()
      .describe(
        '`Replace`, the default, stores exactly these parameters. `Merge` also keeps the other stored parameters and the stored `codeSource`.',
      ),
    canonicalName: typeName.optional().describe('The name in Java source. Default: `interfaceName`, with `.` for `$`.'),
    codeSource: z.string().max(4096).optional().describe('The jar or URL that the interface was loaded from.'),
    annotations: annotations.optional().describe("The interface's annotations, as the JDK prints them."),
    methods: z.array(method).max(4096).optional().describe("The interface's methods, in any order."),
    types: z
      .array(type)
      .max(16_384)
      .optional()
      .describe(
        'The types that the methods use, in the format of Dubbo 3 or 2.7. They are stored unchanged. Order matters only for `$ref`.',
      ),
    ...policyFields,
  }),
  {
    // CEL cannot see a list of untyped items, so `annotations` is left to the operator.
    cel: "self.side != 'consumer' || !(has(self.canonicalName) || has(self.codeSource) || has(self.methods) || has(self.types))",
    holds: (spec) => spec.side !== 'consumer' || PROVIDER_ONLY.every((field) => spec[field] === undefined),
    message: `a consumer has only parameters; remove ${PROVIDER_ONLY.join(', ')}, or set side to provider`,
  },
).describe('The record to store, and how to manage it.');

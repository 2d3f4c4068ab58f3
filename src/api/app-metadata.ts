import * as z from 'zod';
import { applicationName, interfaceName, parameters, qualifier, revision, withRules } from './fields.js';
import { policyFields } from './policy.js';

const service = z.strictObject({
  name: interfaceName.describe('The binary name of the interface.'),
  version: qualifier.optional().describe('The service version. Quote it: YAML reads 1.0 as a number.'),
  group: qualifier.optional().describe('The service group.'),
  protocol: z
    .string()
    .max(64)
    .regex(/^[A-Za-z0-9][A-Za-z0-9._+-]*$/, 'must be a protocol name such as tri or dubbo')
    .describe('The protocol: `tri`, `dubbo`, `rest` or another.'),
  port: z.int().min(1).max(65_535).optional().describe("The port. When absent, consumers use the instance's."),
  path: z
    .string()
    .max(1024)
    .optional()
    .describe('Default: the name. Consumers from Dubbo 3.1 on find the service only when the two are equal.'),
  params: parameters
    .optional()
    .describe('URL parameters: strings, whole numbers or booleans, all stored as strings. Nothing is added to them.'),
});

export const appMetadataSpec = withRules(
  z.strictObject({
    application: applicationName.describe('The name of the Dubbo application, as its instances register it.'),
    revision: revision
      .optional()
      .describe(
        'The revision that the instances advertise. Default: computed as Dubbo 3.1.1 and later do. Consumers cache by revision, so change a given one whenever the services change.',
      ),
    tag: z
      .string()
      .max(1024)
      .optional()
      .describe(
        "dubbo-go's application tag. It is no part of the revision. When absent, a stored tag is kept; an empty one removes it.",
      ),
    services: z
      .array(service)
      .max(16_384)
      .describe('What the application exports: one entry for each service and protocol.'),
    registerMappings: z
      .boolean()
      .default(false)
      .describe("Also adds the application to each service's mapping, once the record is stored."),
    revisionHistoryLimit: z
      .int()
      .min(0)
      .max(100)
      .default(10)
      .describe('How many earlier revisions stay readable, for instances that still advertise them.'),
    ...policyFields,
  }),
  {
    cel: "!has(self.revision) || self.revision != '0' || size(self.services) == 0",
    holds: (spec) => spec.revision !== '0' || spec.services.length === 0,
    message: 'consumers skip instances of revision 0, which means no services; choose another revision or leave it out',
  },
).describe('The record to store, and how to manage it.');

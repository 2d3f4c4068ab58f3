import * as z from 'zod';
import { applicationName, interfaceName, parameters, qualifier, revision, withRules } from './fields.js';
import { policyFields } from './policy.js';

const service = z.strictObject({
  name: interfaceName.describe("The interface's full name, as `Class.getName()` returns it."),
  version: qualifier.optional().describe('The service version. Quote it, because YAML reads 1.0 as a number.'),
  group: qualifier.optional().describe('The service group.'),
  protocol: z
    .string()
    .max(64)
    .regex(/^[A-Za-z0-9][A-Za-z0-9._+-]*$/, 'must be a protocol name such as tri or dubbo')
    .describe('The protocol, such as `tri`, `dubbo` or `rest`.'),
  port: z.int().min(1).max(65_535).optional().describe("Default: the instance's port."),
  path: z
    .string()
    .max(1024)
    .optional()
    .describe('Default: `name`. With any other path, consumers on Dubbo 3.1 or later cannot find the service.'),
  params: parameters
    .optional()
    .describe('URL parameters: strings, whole numbers or booleans, all stored as strings. The operator adds none.'),
});

export const appMetadataSpec = withRules(
  z.strictObject({
    application: applicationName.describe('The application name that the instances register.'),
    revision: revision
      .optional()
      .describe(
        'The revision that the instances register. Default: computed as in Dubbo 3.1.1 and later. If you set it, change it whenever the services change, because consumers cache by revision.',
      ),
    tag: z
      .string()
      .max(1024)
      .optional()
      .describe(
        "dubbo-go's application tag. It does not affect the revision. Omit it to keep the stored tag. An empty string removes the tag.",
      ),
    services: z.array(service).max(16_384).describe('The exported services: one entry for each service and protocol.'),
    registerMappings: z
      .boolean()
      .default(false)
      .describe('After the record is stored, also adds the application to the mapping of each service.'),
    revisionHistoryLimit: z
      .int()
      .min(0)
      .max(100)
      .default(10)
      .describe('How many earlier revisions to keep, for instances that still use them.'),
    ...policyFields,
  }),
  {
    cel: "!has(self.revision) || self.revision != '0' || size(self.services) == 0",
    holds: (spec) => spec.revision !== '0' || spec.services.length === 0,
    message: 'consumers skip instances of revision 0, which means no services; choose another revision or leave it out',
  },
).describe('The record to store, and how to manage it.');

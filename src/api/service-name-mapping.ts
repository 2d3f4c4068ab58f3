import * as z from 'zod';
import { applicationName, interfaceName, setOf } from './fields.js';
import { policyFields } from './policy.js';

export const serviceNameMappingSpec = z
  .strictObject({
    interfaceName: interfaceName.describe('The binary name of the interface. A mapping has no version and no group.'),
    applicationNames: setOf(applicationName, 256).describe(
      'The applications that serve the interface. Names that other resources or providers added stay beside them.',
    ),
    exclusive: z.boolean().default(false).describe('Also removes the names that no resource claims.'),
    ...policyFields,
  })
  .describe('The names to keep in the mapping, and how to manage them.');

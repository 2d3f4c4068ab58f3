import * as z from 'zod';
import { applicationName, interfaceName, setOf } from './fields.js';
import { policyFields } from './policy.js';

export const serviceNameMappingSpec = z
  .strictObject({
    interfaceName: interfaceName.describe(
      "The interface's full name, as `Class.getName()` returns it. A mapping has no version or group.",
    ),
    applicationNames: setOf(applicationName, 256).describe(
      'The applications that provide the interface. Names from other resources or from providers also stay in the mapping.',
    ),
    exclusive: z
      .boolean()
      .default(false)
      .describe('Removes the names that no resource declares, such as names that providers added.'),
    ...policyFields,
  })
  .describe('The names to keep in the mapping, and how to manage them.');

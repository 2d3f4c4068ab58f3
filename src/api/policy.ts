import * as z from 'zod';
import { objectName, setOf } from './fields.js';

/** The fields that all three record kinds share. */
export const policyFields = {
  centers: setOf(objectName, 16)
    .optional()
    .describe('The MetadataCenters to write to. If omitted or empty: every center with `default: true`.'),
  deletionPolicy: z
    .enum(['Delete', 'Retain'])
    .default('Delete')
    .describe(
      'What happens to the old record when you delete this resource, or change its key or centers. `Delete` removes the record. `Retain` keeps it.',
    ),
  driftPolicy: z
    .enum(['Correct', 'Report'])
    .default('Correct')
    .describe(
      'Drift is a difference between the spec and the stored record. `Correct` writes and repairs the record. `Report` only shows the drift, and never writes or removes.',
    ),
  suspend: z
    .boolean()
    .default(false)
    .describe('Stops all writes and removals for this resource. If you delete a suspended resource, its records stay.'),
};

export const policySchema = z.object(policyFields);

export type Policy = z.output<typeof policySchema>;

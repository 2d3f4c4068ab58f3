import * as z from 'zod';
import { objectName, setOf } from './fields.js';

/** The fields that all three record kinds share. */
export const policyFields = {
  centers: setOf(objectName, 16)
    .optional()
    .describe('Names of the MetadataCenters to write to. When absent or empty: every center with `default: true`.'),
  deletionPolicy: z
    .enum(['Delete', 'Retain'])
    .default('Delete')
    .describe(
      'What becomes of a record when this resource is deleted, or moves to another key or center. `Delete` removes it; `Retain` leaves it.',
    ),
  driftPolicy: z
    .enum(['Correct', 'Report'])
    .default('Correct')
    .describe('`Correct` writes and repairs the record. `Report` only compares: it never writes and never removes.'),
  suspend: z
    .boolean()
    .default(false)
    .describe('Stops all writing, repairing and removing for this resource. Deleting it meanwhile leaves its records.'),
};

export const policySchema = z.object(policyFields);

export type Policy = z.output<typeof policySchema>;

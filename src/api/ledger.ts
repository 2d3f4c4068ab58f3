import * as z from 'zod';

const name = z.string().max(255);

const document = z.object({
  kind: z.enum(['definition', 'app']).describe('A definition, or a revision.'),
  application: name.describe('The application.'),
  revision: name.optional().describe('Of a revision.'),
  interfaceName: name.optional().describe('Of a definition.'),
  version: name.optional().describe('Of a definition.'),
  group: name.optional().describe('Of a definition.'),
  side: name.optional().describe('Of a definition.'),
});

const page = z.object({
  center: name.describe('The name of the MetadataCenter.'),
  place: name.optional().describe('A fingerprint of where the center then was. Records are removed only there.'),
  byDefault: z.boolean().describe('The center was reached as a default one, not by name.'),
  documents: z.array(document).max(65_536).optional().describe('Definitions and revisions, oldest first.'),
});

const mappings = z.object({
  pages: z.array(z.int().min(0).max(1023)).max(1024).describe('Positions in `pages`, from 0.'),
  names: z.array(name).max(65_536).describe('The names, in each of these mappings.'),
  interfaces: z.array(name).max(65_536).describe('The interfaces of the mappings.'),
});

/** Each mapping stands once, however many centers have it: an application may have thousands. */
export const ledgerStatus = z.object({
  firstSeen: z
    .number()
    .meta({ type: 'integer', format: 'int64' })
    .describe('The resourceVersion at which the resource was first seen.'),
  pages: z.array(page).max(1024).describe('One for each center.'),
  mappings: z.array(mappings).max(65_536).describe('Names in mappings.'),
});

export type LedgerStatus = z.output<typeof ledgerStatus>;

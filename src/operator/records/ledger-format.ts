import { deflateRawSync, inflateRawSync } from 'node:zlib';
import * as z from 'zod';
import { applicationName, interfaceName, objectName, qualifier, revision } from '../../api/fields.js';
import type { LedgerStatus } from '../../api/ledger.js';
import { compiled } from '../../api/parse.js';
import type { RecordId } from '../../dubbo/identity.js';
import { groupBy } from '../../support/group-by.js';
import { asObject, parseJson, sameJson } from '../../support/json.js';
import type { DesiredRecord } from '../../sync/record.js';
import type { Ledger } from './ledger.js';

/** A longer annotation is compressed. */
const PLAIN_BYTES = 1024;
const MAX_INFLATED_BYTES = 2 * 1024 * 1024;
/** What the mappings of a ledger may expand to: one for each page and interface. */
const MAX_MAPPINGS = 500_000;

// Whoever may edit a resource may edit its annotation. So a ledger holds identities, checked as in a spec, and never keys.
const documentId = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('definition'),
    interfaceName,
    version: qualifier.optional(),
    group: qualifier.optional(),
    side: z.enum(['provider', 'consumer']),
    application: applicationName,
  }),
  z.object({ kind: z.literal('app'), application: applicationName, revision }),
]);

const pageFields = { center: objectName, byDefault: z.boolean() };

const format1 = z.object({
  firstSeen: z.number(),
  pages: z.array(
    z.object({
      ...pageFields,
      records: z.array(
        z.object({
          id: z.union([documentId, z.object({ kind: z.literal('mapping'), interfaceName })]),
          names: z.array(applicationName).optional(),
        }),
      ),
    }),
  ),
});

const format2 = z.object({
  firstSeen: z.int(),
  pages: z.array(
    z.object({ ...pageFields, place: z.string().max(255).optional(), documents: z.array(documentId).optional() }),
  ),
  mappings: z
    .array(z.object({ pages: z.array(z.int()), names: z.array(applicationName), interfaces: z.array(interfaceName) }))
    .refine(
      (all) => all.reduce((sum, { pages, interfaces }) => sum + pages.length * interfaces.length, 0) <= MAX_MAPPINGS,
    ),
});

/** As `status.ledger` holds it, and format 2 of the annotation. Equal ledgers give equal values. */
export function compact({ firstSeen, pages }: Ledger): LedgerStatus {
  const mappings = pages.flatMap(({ records }, page) =>
    records.flatMap(({ id, names = [] }) => (id.kind === 'mapping' ? [{ page, names, name: id.interfaceName }] : [])),
  );
  // Names hold no space, and neither do interfaces.
  const distinct = [...groupBy(mappings, ({ name, names }) => `${name} ${names.join(' ')}`)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([, copies]) =>
      copies.slice(0, 1).map(({ name, names }) => ({ name, names, pages: copies.map(({ page }) => page) })),
    );
  const alike = groupBy(distinct, (mapping) => `${mapping.pages.join()} ${mapping.names.join(' ')}`);
  return {
    firstSeen,
    pages: pages.map(({ center, place, byDefault, records }) => {
      const documents = records.flatMap(({ id }) => (id.kind === 'mapping' ? [] : [id]));
      return { center, place, byDefault, documents: documents.length > 0 ? documents : undefined };
    }),
    mappings: [...alike.values()].flatMap((own) =>
      own
        .slice(0, 1)
        .map((first) => ({ pages: first.pages, names: [...first.names], interfaces: own.map(({ name }) => name) })),
    ),
  };
}

/** Undefined when the value is damaged. `own` stands for every identity that equals it, which saves a copy in each page. */
export function expand(value: unknown, own?: RecordId): Ledger | undefined {
  const { data } = compiled(format2).safeParse(value);
  if (!data) return undefined;
  const pages = data.pages.map(({ center, place, byDefault, documents = [] }) => {
    const records = documents.map((id): DesiredRecord => ({ id: own && sameJson(id, own) ? own : id }));
    return { center, place, byDefault, records };
  });
  for (const { pages: positions, names, interfaces } of data.mappings) {
    const records = interfaces.map((name): DesiredRecord => ({ id: { kind: 'mapping', interfaceName: name }, names }));
    for (const position of positions) for (const record of records) pages[position]?.records.push(record);
  }
  return { firstSeen: data.firstSeen, pages };
}

export function formatAnnotation(ledger: Ledger, uid: string): string {
  const content = compact(ledger);
  const plain = JSON.stringify({ format: 2, uid, ...content });
  if (plain.length <= PLAIN_BYTES) return plain;
  return JSON.stringify({ format: 2, uid, deflated: deflateRawSync(JSON.stringify(content)).toString('base64') });
}

/** Undefined when the text is damaged, or was copied along from another resource. */
export function parseAnnotation(text: string, uid: string): Ledger | undefined {
  const annotation = asObject(parseJson(text));
  const { format, deflated } = annotation;
  if (annotation['uid'] !== uid) return undefined;
  if (format === 1) return format1.safeParse(annotation).data;
  return format === 2 ? expand(typeof deflated === 'string' ? inflate(deflated) : annotation) : undefined;
}

function inflate(base64: string): unknown {
  try {
    return parseJson(inflateRawSync(Buffer.from(base64, 'base64'), { maxOutputLength: MAX_INFLATED_BYTES }).toString());
  } catch {
    return undefined;
  }
}

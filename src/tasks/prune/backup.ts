import { sameRecord } from '../../dubbo/equality.js';
import { describeRecord } from '../../dubbo/identity.js';
import { annotationsFor } from '../../manifests/as-stored.js';
import { checkManifest } from '../../manifests/check.js';
import { declare } from '../../manifests/declaration.js';
import { readDocuments } from '../../manifests/documents.js';
import { formatManifest } from '../../manifests/format.js';
import { manifestOf } from '../../manifests/from-record.js';
import type { Store } from '../../stores/contract.js';
import { StoreError } from '../../stores/errors.js';
import { InputError } from '../../support/errors.js';
import type { JsonObject } from '../../support/json.js';
import { type DesiredRecord, locate, valueOf } from '../../sync/record.js';
import { hashOf } from './candidates.js';

/** Why `apply` could not write this very record to this very key again, if it could not. */
export function whyNoBackup(store: Store, record: DesiredRecord, key: string): string | undefined {
  try {
    const { declaration, errors } = checkManifest(manifestFor(record, key));
    if (!declaration || !isSame(declaration.record, record))
      return `no backup could restore it: ${errors[0]?.message ?? 'it is not quite as Dubbo writes it'}`;
    return locate(store, declaration.record) === key ? undefined : 'no backup could restore it to this key';
  } catch (error) {
    if (error instanceof InputError || error instanceof StoreError)
      return `no backup could restore it: ${error.message}`;
    throw error;
  }
}

/** The record's document in a backup. Undefined if that would not read back as it was written. */
export function backupText(record: DesiredRecord, key: string): string | undefined {
  const manifest = manifestFor(record, key);
  const text = formatManifest(manifest);
  const [document] = readDocuments({ name: key, text, garbled: false }, () => undefined);
  return JSON.stringify(document?.value) === JSON.stringify(manifest) ? text : undefined;
}

function manifestFor(record: DesiredRecord, key: string): JsonObject {
  const manifest = manifestOf(record);
  // Each name of a mapping and each copy of a record has a manifest of its own, so that one can be restored alone.
  const name = `${manifest.metadata.name}-${hashOf([key, record.names].join()).slice(0, 8)}`;
  const annotations = annotationsFor(record, declare(manifest.kind, manifest.spec).record);
  return { ...manifest, metadata: { name, ...(Object.keys(annotations).length > 0 && { annotations }) } };
}

function isSame(a: DesiredRecord, b: DesiredRecord): boolean {
  return describeRecord(a.id) === describeRecord(b.id) && sameRecord(a.id, valueOf(a), valueOf(b));
}

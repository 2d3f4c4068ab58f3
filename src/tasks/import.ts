import { isSecretParameter } from '../dubbo/address.js';
import { parseMapping, spacedOnly } from '../dubbo/mapping.js';
import { convertRecord, type RecordManifest } from '../manifests/from-record.js';
import { LIMITS } from '../manifests/limits.js';
import { namespaceName } from '../manifests/object-meta.js';
import { type CommentedManifest, fileOf, writeManifestFile } from '../manifests/write.js';
import { InputError } from '../support/errors.js';
import { isObject } from '../support/json.js';
import { startStage } from '../support/progress.js';
import { MIB } from '../support/text-file.js';
import { distinctRecords, type FoundRecord } from '../sync/inventory.js';
import { inventoryOf } from './center/connect.js';
import type { CenterOptions } from './center/options.js';
import { type FilterOptions, narrowed, select } from './records/filters.js';

/** No way of spelling a record of so many characters makes it a mebibyte. */
const SURELY_FITS = 100_000;

export interface ImportOptions extends CenterOptions, FilterOptions {
  /** The namespace to write into each manifest. */
  readonly namespace?: string | undefined;
  /** Also writes one file for each manifest there. */
  readonly outputDir?: string | undefined;
  /** Of those files. Default: `yaml`. */
  readonly format?: 'yaml' | 'json' | undefined;
  /** Replaces files that differ. */
  readonly overwrite?: boolean | undefined;
}

interface LeftOut {
  /** A key or a file. */
  readonly what: string;
  readonly why: string;
}

export interface ImportReport {
  readonly manifests: readonly CommentedManifest[];
  readonly leftOut: readonly LeftOut[];
  /** How many values Dubbo did not write. */
  readonly passedOver: number;
}

/** Each manifest is made when it is taken, and `leftOut` is complete after the last. */
interface RunningImport extends Omit<ImportReport, 'manifests'> {
  readonly manifests: Iterable<CommentedManifest>;
}

/** A center's records as manifests. */
export async function importRecords(options: ImportOptions): Promise<ImportReport> {
  const { manifests, ...report } = await startImport(options);
  return { manifests: [...manifests], ...report };
}

/** `importRecords` for a caller that need not hold all manifests at once. */
export async function startImport(options: ImportOptions): Promise<RunningImport> {
  const namespaceFault = namespaceName.optional().safeParse(options.namespace).error?.issues[0];
  if (namespaceFault) throw new InputError(`--namespace: ${namespaceFault.message}`);
  const inventory = await inventoryOf(options);
  const items = select(inventory, options);
  const leftOut: LeftOut[] = items
    .filter((item) => item.state === 'damaged')
    .map(({ entry, problem }) => ({ what: entry.key, why: `it is damaged: ${problem}` }));

  const records = distinctRecords(items);
  function* manifests(): Generator<CommentedManifest> {
    const advance = startStage(options, 'Writing manifests', records.length);
    for (const record of records) {
      const result = importRecord(narrowed(record, options), options);
      advance();
      if ('why' in result) leftOut.push(result);
      else yield result;
    }
  }
  return { manifests: manifests(), leftOut, passedOver: inventory.filter((item) => item.state === 'foreign').length };
}

function importRecord(record: FoundRecord, options: ImportOptions): CommentedManifest | LeftOut {
  const { namespace, outputDir, format = 'yaml', overwrite = false } = options;
  const imported = commentedManifestOf(record, namespace);
  if (!outputDir || 'why' in imported) return imported;
  const file = fileOf(imported, outputDir, format);
  if (writeManifestFile(file, overwrite)) return imported;
  return { what: file.path, why: 'the file exists and differs; add --overwrite to replace it' };
}

function commentedManifestOf(record: FoundRecord, namespace: string | undefined): CommentedManifest | LeftOut {
  try {
    const { manifest, isFaithful } = convertRecord(record, namespace);
    return {
      manifest,
      warnings: [
        ...secretWarnings(manifest),
        ...sizeWarnings(record, manifest),
        ...rewriteWarnings(record, isFaithful),
      ],
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { what: record.entry.key, why: `no manifest can declare it: ${error.message}` };
  }
}

function secretWarnings({ spec }: RecordManifest): string[] {
  const services: unknown[] = Array.isArray(spec['services']) ? spec['services'] : [];
  const maps = [spec['parameters'], ...services.filter(isObject).map((service) => service['params'])];
  const secrets = maps
    .filter(isObject)
    .flatMap((parameters) => Object.entries(parameters))
    .filter(([name, value]) => isSecretParameter(name) && value !== '' && value !== 'false');
  return [...new Set(secrets.map(([name]) => name))].map(
    (name) => `the parameter "${name}" looks like a secret; think before you commit it`,
  );
}

function sizeWarnings({ value }: FoundRecord, manifest: RecordManifest): string[] {
  const isSmall = value !== undefined && value.length < SURELY_FITS;
  const fits = isSmall || Buffer.byteLength(JSON.stringify(manifest)) <= LIMITS.resourceMib * MIB;
  return fits
    ? []
    : [`this is over the ${LIMITS.resourceMib} MiB that Kubernetes stores, so it cannot be applied; copy moves it`];
}

function rewriteWarnings(record: FoundRecord, isFaithful: () => boolean): string[] {
  const { olderLayout, key, value } = record.entry;
  if (olderLayout) return [`read from ${key} (${olderLayout}); applying it writes it where Dubbo 3 reads it`];
  if (record.names) {
    const added = record.names.filter((name) => !parseMapping(value).includes(name));
    const spaced = spacedOnly(value).filter((name) => record.names?.includes(name));
    return [
      ...added.map((name) => `${name} is read from an older layout; applying this adds it to ${key}`),
      ...spaced.map((name) => `${key} has spaces around ${name}; applying this removes them`),
    ];
  }
  return isFaithful() ? [] : [`${key} is not quite as Dubbo writes it, so applying this changes it; see diff`];
}

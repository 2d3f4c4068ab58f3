import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isSecretParameter } from '../../dubbo/address.js';
import { sameRecord } from '../../dubbo/equality.js';
import { parseMapping } from '../../dubbo/mapping.js';
import { declare } from '../../operator/declaration.js';
import { InputError } from '../../support/errors.js';
import { isObject } from '../../support/json.js';
import { distinctRecords, type FoundRecord } from '../../sync/inventory.js';
import { valueOf } from '../../sync/record.js';
import { readCenter, withStore } from '../center/connect.js';
import type { CenterOptions } from '../center/options.js';
import { resolveCenter } from '../center/resolve.js';
import { formatManifest } from '../manifests/format.js';
import { manifestOf, type RecordManifest } from '../manifests/from-record.js';
import { namespaceName } from '../manifests/object-meta.js';
import { EXIT, exitWith } from '../shell/exit.js';
import { count, note, print, printJson } from '../shell/output.js';
import { withProgress } from '../shell/progress.js';
import { fileError } from '../shell/text-file.js';
import type { FilterOptions } from './options.js';
import { narrowed, select } from './select.js';

export interface ImportOptions extends CenterOptions, FilterOptions {
  readonly output: 'yaml' | 'json';
  readonly namespace?: string;
  readonly outputDir?: string;
  readonly overwrite?: boolean;
}

interface Imported {
  readonly manifest: RecordManifest;
  readonly warnings: readonly string[];
}

export async function importRecords(options: ImportOptions): Promise<void> {
  const namespaceFault = namespaceName.optional().safeParse(options.namespace).error?.issues[0];
  if (namespaceFault) throw new InputError(`--namespace: ${namespaceFault.message}`);
  const { address } = await resolveCenter(options);
  const inventory = await withStore(address, readCenter);
  const items = select(inventory, options);
  for (const { entry, problem } of items.filter((item) => item.state === 'damaged'))
    leaveOut(entry.key, `it is damaged: ${problem}`);

  const records = distinctRecords(items).map((record) => narrowed(record, options));
  const manifests = await withProgress('Writing manifests', records.length, (advance) =>
    records.flatMap((record) => {
      const imported = importRecord(record, options.namespace);
      advance();
      return imported && emit(imported, options) ? [imported.manifest] : [];
    }),
  );
  if (options.output === 'json' && !options.outputDir) printJson({ apiVersion: 'v1', kind: 'List', items: manifests });

  const foreign = inventory.filter((item) => item.state === 'foreign').length;
  const passedOver = foreign > 0 ? `, and passed over ${count(foreign, 'value')} that Dubbo did not write` : '';
  note(`Imported ${count(manifests.length, 'record')}${passedOver}.`);
}

function importRecord(record: FoundRecord, namespace: string | undefined): Imported | undefined {
  try {
    const manifest = manifestOf(record, namespace);
    const warnings = [...secretWarnings(manifest), ...rewriteWarnings(record, manifest)];
    for (const warning of warnings) note(`warning: ${manifest.kind}/${manifest.metadata.name}: ${warning}`);
    return { manifest, warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    leaveOut(record.entry.key, `no manifest can declare it: ${error.message}`);
    return undefined;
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

function rewriteWarnings(record: FoundRecord, { kind, spec }: RecordManifest): string[] {
  const { olderLayout, key, value } = record.entry;
  if (olderLayout) return [`read from ${key} (${olderLayout}); applying it writes it where Dubbo 3 reads it`];
  if (record.names) {
    const added = record.names.filter((name) => !parseMapping(value).includes(name));
    return added.map((name) => `${name} is read from an older layout; applying this adds it to ${key}`);
  }
  const faithful = sameRecord(record.id, value, valueOf(declare(kind, spec).record));
  return faithful ? [] : [`${key} is not quite as Dubbo writes it, so applying this changes it; see diff`];
}

/** False if a file stands in the way. JSON for standard output waits until it can be one List. */
function emit({ manifest, warnings }: Imported, { output, outputDir, overwrite }: ImportOptions): boolean {
  if (!outputDir) {
    if (output === 'yaml') print(formatManifest(manifest, warnings).slice(0, -1));
    return true;
  }
  const text = output === 'yaml' ? formatManifest(manifest, warnings) : `${JSON.stringify(manifest, undefined, 2)}\n`;
  const path = join(outputDir, `${manifest.kind.toLowerCase()}-${manifest.metadata.name}.${output}`);
  try {
    mkdirSync(outputDir, { recursive: true });
    if (!overwrite && existsSync(path) && readFileSync(path, 'utf8') !== text) {
      leaveOut(path, 'the file exists and differs; add --overwrite to replace it');
      return false;
    }
    writeFileSync(path, text);
    return true;
  } catch (error) {
    throw fileError('write', path, error);
  }
}

function leaveOut(what: string, why: string): void {
  note(`error: ${what} is left out, since ${why}`);
  exitWith(EXIT.findings);
}

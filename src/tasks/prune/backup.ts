import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { sameRecord } from '../../dubbo/equality.js';
import { describeRecord } from '../../dubbo/identity.js';
import { checkManifest } from '../../manifests/check.js';
import { formatManifest } from '../../manifests/format.js';
import { manifestOf, type RecordManifest } from '../../manifests/from-record.js';
import { readManifests } from '../../manifests/load.js';
import { formatProblem, isError } from '../../manifests/problem.js';
import { InputError } from '../../support/errors.js';
import { fileError } from '../../support/text-file.js';
import { type DesiredRecord, valueOf } from '../../sync/record.js';

/** The manifest from which `apply` would write this very record again, or why there is none. */
export function backupOf(record: DesiredRecord): { backup: RecordManifest } | { why: string } {
  try {
    const manifest = manifestOf(record);
    // Each name of a mapping has a manifest of its own, so that one can be restored without the others.
    const name = [manifest.metadata.name, ...(record.names ?? []).map(suffixOf)].join('-');
    const backup = { ...manifest, metadata: { name } };
    const { declaration, errors } = checkManifest(backup);
    if (declaration && isSame(declaration.record, record)) return { backup };
    return { why: `no backup could restore it: ${errors[0]?.message ?? 'it is not quite as Dubbo writes it'}` };
  } catch (error) {
    if (error instanceof InputError) return { why: `no backup could restore it: ${error.message}` };
    throw error;
  }
}

function suffixOf(application: string): string {
  return createHash('sha256').update(application).digest('hex').slice(0, 8);
}

function isSame(a: DesiredRecord, b: DesiredRecord): boolean {
  return describeRecord(a.id) === describeRecord(b.id) && sameRecord(a.id, valueOf(a), valueOf(b));
}

export function defaultBackupPath(now: Date): string {
  return `dubbo-metadata-backup-${now.toISOString().replace(/[-:]/g, '')}.yaml`;
}

/** Resolves once the file is on disk and `apply` is known to take it. Never replaces a file. */
export async function writeBackup(path: string, manifests: readonly RecordManifest[], center: string): Promise<void> {
  const heading = [`What prune was about to remove from ${center}. To restore it, apply this file.`];
  const text = manifests.map((manifest, index) => formatManifest(manifest, index === 0 ? heading : [])).join('');
  try {
    // Parameters can hold tokens.
    writeFileSync(path, text, { flag: 'wx', mode: 0o600, flush: true });
  } catch (error) {
    throw new InputError(`${fileError('write', path, error).message}; nothing was removed, so give another --backup`);
  }
  const problem = (await readManifests([path])).problems.find(isError);
  if (problem) throw new InputError(`the backup does not read back, so nothing was removed: ${formatProblem(problem)}`);
}

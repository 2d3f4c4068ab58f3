import { type FileHandle, mkdir, open, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { LIMITS } from '../../manifests/limits.js';
import { InputError } from '../../support/errors.js';
import { fileError, MIB } from '../../support/text-file.js';

export function defaultBackupPath(now: Date): string {
  return `dubbo-metadata-backup-${now.toISOString().replace(/[-:]/g, '')}.yaml`;
}

/** Throws now what `writeBackup` would throw after the wait. */
export async function checkBackupPath(path: string): Promise<void> {
  await writeBackup(path, []);
  await rm(path);
}

/**
 * Resolves once the documents are on disk. Never replaces a file. A backup that grows past what `apply` takes in one
 * file becomes a folder of that name, which `apply` takes just the same.
 */
export async function writeBackup(
  path: string,
  documents: AsyncIterable<string> | Iterable<string>,
  maxFileBytes = LIMITS.fileMib * MIB,
): Promise<void> {
  const orFail = <Result>(work: Promise<Result>): Promise<Result> =>
    work.catch((error: unknown) => {
      throw new InputError(`${fileError('write', path, error).message}; nothing was removed, so give another --backup`);
    });
  let file = await orFail(create(path));
  let [parts, bytes] = [1, 0];
  try {
    for await (const text of documents) {
      const size = Buffer.byteLength(text);
      if (bytes + size > maxFileBytes) {
        [file, bytes] = [await orFail(nextPart(path, file, ++parts)), 0];
      }
      await orFail(file.appendFile(text));
      bytes += size;
    }
    await orFail(file.sync());
  } finally {
    await file.close();
  }
}

/** Parameters can hold tokens, so only the owner may read it. */
function create(path: string): Promise<FileHandle> {
  return open(path, 'wx', 0o600);
}

async function nextPart(path: string, full: FileHandle, part: number): Promise<FileHandle> {
  await full.sync();
  await full.close();
  if (part === 2) await turnIntoFolder(path);
  return create(partIn(path, part));
}

async function turnIntoFolder(path: string): Promise<void> {
  const folder = `${path}.parts`;
  await mkdir(folder, { mode: 0o700 });
  await rename(path, partIn(folder, 1));
  await rename(folder, path);
}

function partIn(folder: string, number: number): string {
  return join(folder, `part-${number}.yaml`);
}

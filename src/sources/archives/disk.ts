import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { InputError } from '../../support/errors.js';
import { fileError } from '../../support/text-file.js';
import { inMib, LIMITS } from '../limits.js';
import { type Archive, below } from './archive.js';
import { openJar } from './jar.js';

/** A jar, a folder, or one of the JDK's `.jmod` files. */
export function openArchive(path: string): Archive {
  if (statOf(path).isDirectory()) return openFolder(path);
  const jar = openJar(path, readFile(path, LIMITS.jarBytes));
  return path.endsWith('.jmod') ? below(jar, 'classes/') : jar;
}

/** The entries of a class path, in which `lib/*` stands for the jars in `lib`, as it does for `java`. */
export function expandClassPath(entries: readonly string[]): string[] {
  return entries.flatMap((entry) => {
    // Maven lists these among the dependencies, and java passes over them.
    if (entry.endsWith('.pom')) return [];
    if (entry !== '*' && !entry.endsWith(`${sep}*`) && !entry.endsWith('/*')) return [entry];
    const folder = entry.slice(0, -1) || '.';
    const jars = reading(folder, () => readdirSync(folder)).filter((name) => /\.jar$/i.test(name));
    return jars.sort().map((name) => join(folder, name));
  });
}

export function readFile(path: string, limit: number = LIMITS.fileBytes): Buffer {
  const stats = statOf(path);
  if (!stats.isFile()) throw new InputError(`cannot read ${path}: it is not a regular file`);
  if (stats.size > limit) throw new InputError(`cannot read ${path}: it is over the limit of ${inMib(limit)}`);
  return reading(path, () => readFileSync(path));
}

function openFolder(path: string): Archive {
  const filesIn = (folder: string): string[] =>
    reading(join(path, folder), () => readdirSync(join(path, folder), { withFileTypes: true })).flatMap((entry) =>
      entry.isDirectory() ? filesIn(`${folder}${entry.name}/`) : [folder + entry.name],
    );
  return {
    label: path.replace(/(?<=.)[\\/]$/, ''),
    names: new Set(filesIn('').sort()),
    read: (name) => readFile(join(path, name)),
    openJar: (name) => openArchive(join(path, name)),
  };
}

function statOf(path: string): Stats {
  return reading(path, () => statSync(path));
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw fileError('read', path, error);
  }
}

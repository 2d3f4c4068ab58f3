import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileError, STANDARD_INPUT } from '../support/text-file.js';

export interface ManifestFile {
  readonly path: string;
  /** It was found in a folder, so it may be any YAML or JSON at all. */
  readonly found: boolean;
}

/** The files that `-f` names, each once. Folders are searched to any depth, without their hidden entries. */
export function listFiles(paths: readonly string[]): ManifestFile[] {
  const seen = new Set<string>();
  const isNew = (path: string): boolean => !seen.has(path) && Boolean(seen.add(path));

  function* visit(path: string, found: boolean): Generator<ManifestFile> {
    // A dangling link matters only if it was meant to be a manifest.
    const stats = found && !isManifestName(path) ? statSync(path, { throwIfNoEntry: false }) : statSync(path);
    if (stats?.isDirectory()) yield* visitFolder(path);
    else if ((!found || (stats?.isFile() && isManifestName(path))) && isNew(resolve(path))) yield { path, found };
  }

  function* visitFolder(folder: string): Generator<ManifestFile> {
    if (!isNew(realpathSync(folder))) return;
    const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !/^\.|^node_modules$/.test(name));
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = join(folder, entry.name);
      if (!entry.isFile()) yield* visit(path, true);
      else if (isManifestName(path) && isNew(resolve(path))) yield { path, found: true };
    }
  }

  return [...new Set(paths)].flatMap((path) => {
    try {
      return path === STANDARD_INPUT ? [{ path, found: false }] : [...visit(path, false)];
    } catch (error) {
      throw fileError('read', (error as NodeJS.ErrnoException).path ?? path, error);
    }
  });
}

function isManifestName(path: string): boolean {
  return /\.(ya?ml|json)$/i.test(path);
}

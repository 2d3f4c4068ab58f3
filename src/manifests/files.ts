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
    if (stats?.isDirectory()) {
      const names = isNew(realpathSync(path)) ? readdirSync(path).sort() : [];
      for (const name of names) if (!/^\.|^node_modules$/.test(name)) yield* visit(join(path, name), true);
    } else if ((!found || (stats?.isFile() && isManifestName(path))) && isNew(resolve(path))) {
      yield { path, found };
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

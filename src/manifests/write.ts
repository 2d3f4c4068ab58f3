import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError } from '../support/text-file.js';
import { formatManifest } from './format.js';
import type { RecordManifest } from './from-record.js';

export interface CommentedManifest {
  readonly manifest: RecordManifest;
  /** What its reader should know. In YAML they stand above it, as comments. */
  readonly warnings: readonly string[];
}

export interface ManifestFileText {
  readonly path: string;
  readonly text: string;
}

/** The file that holds one manifest in a folder. */
export function fileOf(
  { manifest, warnings }: CommentedManifest,
  folder: string,
  format: 'yaml' | 'json',
): ManifestFileText {
  const text = format === 'yaml' ? formatManifest(manifest, warnings) : `${JSON.stringify(manifest, undefined, 2)}\n`;
  return { path: join(folder, `${manifest.kind.toLowerCase()}-${manifest.metadata.name}.${format}`), text };
}

/** False if a file with other text stands in the way, and may not be replaced. */
export function writeManifestFile({ path, text }: ManifestFileText, overwrite: boolean): boolean {
  try {
    mkdirSync(dirname(path), { recursive: true });
    if (!overwrite && existsSync(path) && readFileSync(path, 'utf8') !== text) return false;
    writeFileSync(path, text);
    return true;
  } catch (error) {
    throw fileError('write', path, error);
  }
}

import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseDocument } from 'yaml';
import { type CommentedManifest, fileOf, writeManifestFile } from '../../manifests/write.js';
import { asList, asObject, type JsonObject } from '../../support/json.js';
import { decodeText, fileError } from '../../support/text-file.js';
import { mappingManifest } from './manifests.js';

export interface FileChange {
  readonly path: string;
  /** `Obsolete`: it was generated for a service that is gone. */
  readonly state: 'Missing' | 'Differs' | 'Obsolete';
}

interface PlannedChange extends FileChange {
  readonly text?: string;
}

interface Folder {
  readonly path: string;
  readonly format: 'yaml' | 'json';
  /** Whose files these are. Other applications may share the folder. */
  readonly applications: ReadonlySet<string>;
  /** False if a service is left out, whose files must then stay. */
  readonly complete: boolean;
}

interface PresentFile {
  readonly path: string;
  readonly text: string;
  readonly namespace: string | undefined;
  readonly spec: JsonObject;
}

/** What it takes to make a folder hold these manifests. */
export function folderChanges(manifests: readonly CommentedManifest[], folder: Folder): PlannedChange[] {
  const present = readFolder(folder);
  const wanted = new Map(manifests.map((manifest) => [fileOf(manifest, folder.path, folder.format).path, manifest]));
  const leftOver = [...present.values()].filter(({ path }) => folder.complete && !wanted.has(path));
  const definitions = leftOver.filter(
    ({ spec }) => spec['parameterPolicy'] === 'Merge' && folder.applications.has(String(spec['application'])),
  );
  const unserved = definitions
    .filter(({ spec }) => spec['side'] !== 'consumer')
    .map(({ spec }) => spec['interfaceName']);
  const mappings = leftOver.filter(
    ({ spec }) => 'applicationNames' in spec && unserved.includes(spec['interfaceName']),
  );

  /** A mapping has one file, whichever applications serve the interface. */
  const othersIn = (path: string): string[] =>
    asList(present.get(path)?.spec['applicationNames'])
      .map(String)
      .filter((name) => !folder.applications.has(name));
  const changeTo = (path: string, manifest: CommentedManifest): PlannedChange[] => {
    const { text } = fileOf(manifest, folder.path, folder.format);
    const before = present.get(path)?.text;
    return before === text ? [] : [{ path, state: before === undefined ? 'Missing' : 'Differs', text }];
  };
  const withOthers = (path: string, spec: JsonObject, own: readonly unknown[], namespace?: string): PlannedChange[] =>
    changeTo(path, mappingManifest(String(spec['interfaceName']), [...own.map(String), ...othersIn(path)], namespace));

  return [
    ...[...wanted].flatMap(([path, commented]) => {
      const { spec, metadata } = commented.manifest;
      return othersIn(path).length > 0
        ? withOthers(path, spec, asList(spec['applicationNames']), metadata.namespace)
        : changeTo(path, commented);
    }),
    ...[...definitions, ...mappings].flatMap(({ path, spec, namespace }): PlannedChange[] =>
      othersIn(path).length > 0 ? withOthers(path, spec, [], namespace) : [{ path, state: 'Obsolete' }],
    ),
  ];
}

export function makeChanges(changes: readonly PlannedChange[]): void {
  for (const { path, text } of changes) {
    if (text !== undefined) writeManifestFile({ path, text }, true);
    else onFile('write', path, () => rmSync(path));
  }
}

/** Only the files that are named as ours are. */
function readFolder({ path: folder, format }: Folder): Map<string, PresentFile> {
  const generatedName = new RegExp(`^service(definition|namemapping)-([a-z0-9-]*-)?[0-9a-f]{8}\\.${format}$`);
  const names = existsSync(folder) ? onFile('read', folder, () => readdirSync(folder)) : [];
  const files = names
    .filter((name) => generatedName.test(name))
    .sort()
    .map((name) => join(folder, name));
  return new Map(files.map((path) => [path, readPresentFile(path)]));
}

function readPresentFile(path: string): PresentFile {
  // Git may have changed the line ends, which makes no file stale.
  const { text } = decodeText(onFile('read', path, () => readFileSync(path)));
  const document = parseDocument(text, { schema: 'failsafe', logLevel: 'silent' });
  const { metadata, spec } = document.errors.length > 0 ? {} : asObject(document.toJS());
  const { namespace } = asObject(metadata);
  return { path, text, namespace: typeof namespace === 'string' ? namespace : undefined, spec: asObject(spec) };
}

function onFile<T>(verb: 'read' | 'write', path: string, act: () => T): T {
  try {
    return act();
  } catch (error) {
    throw fileError(verb, path, error);
  }
}

import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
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
  readonly namespace: string | undefined;
  readonly spec: JsonObject;
}

/** What it takes to make a folder hold these manifests. */
export function folderChanges(manifests: readonly CommentedManifest[], folder: Folder): PlannedChange[] {
  const texts = readFolder(folder);
  const change = (manifest: CommentedManifest): PlannedChange[] => {
    const { path, text } = fileOf(manifest, folder.path, folder.format);
    return texts.get(path) === text ? [] : [{ path, state: texts.has(path) ? 'Differs' : 'Missing', text }];
  };
  /** A mapping has one file, whichever applications serve the interface. */
  const changeMapping = ({ path, namespace, spec }: PresentFile, own: readonly unknown[]): PlannedChange[] => {
    const listed = asList(parseFile(path, texts.get(path)).spec['applicationNames']).map(String);
    const names = [...own.map(String), ...listed.filter((name) => !folder.applications.has(name))];
    if (names.length === 0) return [{ path, state: 'Obsolete' }];
    return change(mappingManifest(String(spec['interfaceName']), names, namespace));
  };

  const wanted = new Map(manifests.map((manifest) => [fileOf(manifest, folder.path, folder.format).path, manifest]));
  const unwanted = [...texts].filter(([path]) => folder.complete && !wanted.has(path));
  const { definitions, mappings } = generatedAmong(
    unwanted.map(([path, text]) => parseFile(path, text)),
    folder,
  );
  return [
    ...[...wanted].flatMap(([path, commented]) => {
      const { kind, spec, metadata } = commented.manifest;
      if (kind !== 'ServiceNameMapping') return change(commented);
      return changeMapping({ path, spec, namespace: metadata.namespace }, asList(spec['applicationNames']));
    }),
    ...definitions.map(({ path }) => ({ path, state: 'Obsolete' }) as const),
    ...mappings.flatMap((file) => changeMapping(file, [])),
  ];
}

export function makeChanges(changes: readonly PlannedChange[]): void {
  for (const { path, text } of changes) {
    if (text !== undefined) writeManifestFile({ path, text }, true);
    else onFile('write', path, () => rmSync(path));
  }
}

/** Imported files have the same names. A generated definition is told by its policy, and a mapping by its definition. */
function generatedAmong(
  files: readonly PresentFile[],
  { applications }: Folder,
): Record<'definitions' | 'mappings', PresentFile[]> {
  const definitions = files.filter(
    ({ spec }) => spec['parameterPolicy'] === 'Merge' && applications.has(String(spec['application'])),
  );
  const served = definitions.filter(({ spec }) => spec['side'] !== 'consumer').map(({ spec }) => spec['interfaceName']);
  return {
    definitions,
    mappings: files.filter(({ spec }) => 'applicationNames' in spec && served.includes(spec['interfaceName'])),
  };
}

/** The text of each file that is named as ours are. Git may have changed its line ends, which makes it no staler. */
function readFolder({ path: folder, format }: Folder): Map<string, string> {
  const ourName = new RegExp(`^service(definition|namemapping)-([a-z0-9-]*-)?[0-9a-f]{8}\\.${format}$`);
  const names = existsSync(folder) ? onFile('read', folder, () => readdirSync(folder)) : [];
  const paths = names.filter((name) => ourName.test(name)).map((name) => join(folder, name));
  return new Map(paths.sort().map((path) => [path, decodeText(onFile('read', path, () => readFileSync(path))).text]));
}

function parseFile(path: string, text = ''): PresentFile {
  try {
    const { metadata, spec } = asObject(parse(text, { schema: 'failsafe', logLevel: 'error' }));
    const { namespace } = asObject(metadata);
    return { path, namespace: typeof namespace === 'string' ? namespace : undefined, spec: asObject(spec) };
  } catch {
    // A file that is no YAML, as after a merge conflict, declares nothing.
    return { path, namespace: undefined, spec: {} };
  }
}

function onFile<T>(verb: 'read' | 'write', path: string, act: () => T): T {
  try {
    return act();
  } catch (error) {
    throw fileError(verb, path, error);
  }
}

import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import protobuf from 'protobufjs';
import { InputError, messageOf } from '../../support/errors.js';
import { decodeText } from '../../support/text-file.js';
import { type Archive, placeOf } from '../archives/archive.js';
import { readFile } from '../archives/disk.js';

export interface ProtoFile {
  /** As shown in messages. */
  readonly path: string;
  /** The file's own declarations and options, which one shared root would mix with those of its package. */
  readonly declarations: protobuf.NamespaceBase;
  readonly javaPackage: string;
  /** Since proto3, an enum field may hold a number that has no name. */
  readonly hasOpenEnums: boolean;
}

export interface ProtoFiles {
  readonly sources: readonly ProtoFile[];
  readonly imported: readonly ProtoFile[];
  /** Many an import only declares options, so one that is absent matters only once a type is missing. */
  readonly absent: readonly string[];
}

/** Reads `.proto` files and their imports, which it looks for in and above each file's folder, then in `libraries`. */
export function loadProtoFiles(paths: readonly string[], libraries: readonly Archive[]): ProtoFiles {
  const queue = new Map(paths.map((path) => [resolve(path), { path, read: () => readFile(path) }]));
  const sourceCount = queue.size;
  const files: ProtoFile[] = [];
  const builtIn = new Map<string, ProtoFile>();
  const absent = new Set<string>();

  for (const { path, read } of queue.values()) {
    const { file, imports } = parse(path, read());
    files.push(file);
    for (const name of imports) {
      const nearby = findAbove(dirname(path), name);
      const library = libraries.find(({ names }) => names.has(name));
      const standard = protobuf.common.get(name);
      if (standard) builtIn.set(name, standardFile(name, standard));
      else if (nearby) queue.set(nearby, queue.get(nearby) ?? { path: nearby, read: () => readFile(nearby) });
      else if (library) queue.set(name, { path: placeOf(library, name), read: () => library.read(name) });
      else absent.add(name);
    }
  }
  return {
    sources: files.slice(0, sourceCount),
    imported: [...files.slice(sourceCount), ...builtIn.values()],
    absent: [...absent],
  };
}

function parse(path: string, bytes: Buffer): { file: ProtoFile; imports: string[] } {
  try {
    const { text } = decodeText(bytes);
    const { root, package: name, imports = [], weakImports = [] } = protobuf.parse(text, { keepCase: true });
    const declarations = name ? root.define(name) : root;
    const javaPackage = String(declarations.getOption('java_package') ?? name ?? '');
    const hasOpenEnums = /^\s*(syntax\s*=\s*.proto3|edition\s*=)/m.test(text);
    return { file: { path, declarations, javaPackage, hasOpenEnums }, imports: [...imports, ...weakImports] };
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${messageOf(error)}`);
  }
}

/** `Timestamp`, `Empty` and the like, which come with protobufjs. */
function standardFile(path: string, json: protobuf.INamespace): ProtoFile {
  const declarations = protobuf.Root.fromJSON(json).define('google.protobuf');
  declarations.setOption('java_multiple_files', true);
  return { path, declarations, javaPackage: 'com.google.protobuf', hasOpenEnums: true };
}

function findAbove(folder: string, name: string): string | undefined {
  for (let at = resolve(folder); ; at = dirname(at)) {
    if (existsSync(join(at, name))) return join(at, name);
    if (at === dirname(at)) return undefined;
  }
}

import { basename } from 'node:path';
import protobuf from 'protobufjs';
import type { ProtoFile } from './files.js';

// The names that protoc gives in Java.

export interface Declaration {
  readonly node: protobuf.Type | protobuf.Enum;
  readonly file: ProtoFile;
  readonly className: string;
  readonly canonicalName: string;
}

/** The messages and enums of a file, nested ones too. */
export function declarationsIn(file: ProtoFile): Declaration[] {
  const below = (parent: protobuf.NamespaceBase, outer: readonly string[]): Declaration[] =>
    parent.nestedArray.flatMap((node) => {
      if (!(node instanceof protobuf.Type || node instanceof protobuf.Enum)) return [];
      const names = [...outer, node.name];
      const [className, canonicalName] = [inPackage(file, names.join('$')), inPackage(file, names.join('.'))];
      return [{ node, file, className, canonicalName }, ...(node instanceof protobuf.Type ? below(node, names) : [])];
    });
  return below(file.declarations, file.declarations.getOption('java_multiple_files') ? [] : [outerClassOf(file)]);
}

export function inPackage({ javaPackage }: ProtoFile, name: string): string {
  return javaPackage ? `${javaPackage}.${name}` : name;
}

/** `UserId` in `setUserId`. */
export function accessorName(field: protobuf.Field, message: protobuf.Type): string {
  const name = pascalCase(field.name);
  const clashes = (list: protobuf.Field, other: protobuf.Field): boolean =>
    list.repeated &&
    !other.repeated &&
    ['Count', 'List'].some((end) => pascalCase(list.name) + end === pascalCase(other.name));
  if (message.fieldsArray.some((other) => clashes(field, other) || clashes(other, field))) return `${name}${field.id}`;
  return ['Class', 'CachedSize', 'SerializedSize'].includes(name) ? `${name}_` : name;
}

function outerClassOf({ path, declarations }: ProtoFile): string {
  const given: unknown = declarations.getOption('java_outer_classname');
  if (typeof given === 'string') return given;
  const name = pascalCase(basename(path, '.proto'));
  const declares = (parent: protobuf.NamespaceBase): boolean =>
    parent.nestedArray.some((node) => node.name === name || (node instanceof protobuf.Type && declares(node)));
  return declares(declarations) ? `${name}OuterClass` : name;
}

function pascalCase(name: string): string {
  return name.replace(/(?<![a-zA-Z])[a-z]/g, (letter) => letter.toUpperCase()).replace(/[^a-zA-Z0-9]/g, '');
}

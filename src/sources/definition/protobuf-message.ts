import type { ClassPath, Trail } from '../java/class-path.js';
import { classType, type DeclaredType, type JavaClass, type JavaMethod } from '../java/model.js';
import { binarySpelling } from './spelling.js';

/** What protoc 3 derives messages from. Dubbo does not recognise those of protoc 4, and lists their private fields. */
export const MESSAGE = 'com.google.protobuf.GeneratedMessageV3';
export const BYTE_STRING = 'com.google.protobuf.ByteString';

const STRING_LIST: DeclaredType = {
  erased: classType('java.util.List'),
  generic: classType('java.util.List', classType('java.lang.String')),
};

/** Dubbo takes a message's properties from the methods of its builder. */
export function messageProperties(message: JavaClass, classes: ClassPath, trail: Trail): [string, DeclaredType][] {
  const isA = ({ erased }: DeclaredType, supertype: string): boolean =>
    erased.kind === 'class' && classes.isSubtype(classes.get(erased.name, trail), supertype, trail);

  const propertyOf = ({ name, parameters, result }: JavaMethod): [string, DeclaredType] | undefined => {
    const only = parameters.length === 1 ? parameters[0] : undefined;
    if (only && name.startsWith('set'))
      return isSecondSetter(name, only) || isA(only, `${MESSAGE}$Builder`) ? undefined : [name.slice(3), only];
    if (only && name.startsWith('putAll') && isA(only, 'java.util.Map')) return [name.slice(6), only];

    const [, list] = /^get(.+)(?<!Builder)List$/.exec(name) ?? [];
    if (list === undefined) return undefined;
    if (binarySpelling(result.erased) === 'com.google.protobuf.ProtocolStringList') return [list, STRING_LIST];
    return binarySpelling(result.generic).startsWith('java.util.List<') ? [list, result] : undefined;
  };

  const methods = classes.find(`${message.name}$Builder`)?.methods ?? [];
  const properties = methods.map(propertyOf).filter((property) => property !== undefined);
  return properties.map(([name, type]) => [name.charAt(0).toLowerCase() + name.slice(1), type]);
}

/** Strings and enums have one. Dubbo goes by the name, so it also drops a real `int32 max_value` or `bytes raw_bytes`. */
function isSecondSetter(name: string, { erased }: DeclaredType): boolean {
  const type = binarySpelling(erased);
  return (
    name === 'setUnknownFields' ||
    (name.endsWith('Bytes') && type === BYTE_STRING) ||
    (name.endsWith('Value') && type === 'int')
  );
}

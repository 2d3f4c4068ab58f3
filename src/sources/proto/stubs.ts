import protobuf from 'protobufjs';
import { InputError } from '../../support/errors.js';
import { BYTE_STRING, MESSAGE } from '../definition/protobuf-message.js';
import { javaClassOf } from '../java/java-class.js';
import { ACCESS, type MemberInfo } from '../java/class-file.js';
import { ClassPath } from '../java/class-path.js';
import type { JavaClass } from '../java/model.js';
import type { Service } from '../service.js';
import type { ProtoFile, ProtoFiles } from './files.js';
import { accessorName, type Declaration, declarationsIn, inPackage } from './names.js';

// The classes that protoc 3 and Dubbo's stub compiler would write, as far as a definition shows them. Types are spelt
// as in a class file.

const OBJECT = 'Ljava/lang/Object;';
const INTEGER = 'Ljava/lang/Integer;';
const OBSERVER = 'org.apache.dubbo.common.stream.StreamObserver';
const INTERFACE = ACCESS.public | ACCESS.interface;

const SCALARS: readonly (readonly [names: RegExp, plain: string, boxed?: string])[] = [
  [/^([su]?int|s?fixed)32$/, 'I', INTEGER],
  [/^([su]?int|s?fixed)64$/, 'J', 'Ljava/lang/Long;'],
  [/^float$/, 'F', 'Ljava/lang/Float;'],
  [/^double$/, 'D', 'Ljava/lang/Double;'],
  [/^bool$/, 'Z', 'Ljava/lang/Boolean;'],
  [/^string$/, 'Ljava/lang/String;'],
  [/^bytes$/, reference(BYTE_STRING)],
];

const RUNTIME = [
  javaClassOf({ access: ACCESS.public, name: MESSAGE, signature: `${OBJECT}Ljava/io/Serializable;` }),
  javaClassOf({
    access: ACCESS.public,
    name: BYTE_STRING,
    signature: `${OBJECT}Ljava/io/Serializable;`,
    fields: [[0, 'hash', 'I']],
  }),
  javaClassOf({ access: INTERFACE, name: OBSERVER, signature: `<T:${OBJECT}>${OBJECT}` }),
];

export function protoServices({ sources, imported, absent }: ProtoFiles): Service[] {
  const declared = new Map([...imported, ...sources].flatMap(declarationsIn).map((each) => [each.node.fullName, each]));
  const used = new Set<Declaration>();

  /** As protoc does: in the scope of its user, then in each scope around that. */
  function lookUp(name: string, user: protobuf.ReflectionObject, { path }: ProtoFile): Declaration {
    const scope = user.fullName.split('.');
    const candidates = name.startsWith('.')
      ? [name]
      : scope.map((_, outward) => [...scope.slice(0, scope.length - outward), name].join('.'));
    const found = candidates.map((candidate) => declared.get(candidate)).find(Boolean);
    if (found) {
      used.add(found);
      return found;
    }
    const remedy = absent.length > 0 ? `; add the folder or jar that holds ${absent.join(', ')} to the class path` : '';
    throw new InputError(`the type ${name} is missing (reached by ${user.fullName.slice(1)} in ${path})${remedy}`);
  }

  const stubs = sources.flatMap((file) =>
    file.declarations.nestedArray
      .filter((node) => node instanceof protobuf.Service)
      .map((service) => ({ file, stub: stubOf(service, file, lookUp) })),
  );
  const known = [...RUNTIME, ...stubs.map(({ stub }) => stub)];
  // A Set also visits what is added on the way.
  for (const declaration of used) known.push(...classesOf(declaration, lookUp));

  const classes = new ClassPath([], known);
  const parameters = { proxy: 'nativestub' };
  return stubs.map(({ file, stub }) => ({
    interfaceName: stub.name,
    side: 'provider',
    parameters,
    origin: file.path,
    classes,
    isProto: true,
  }));
}

type LookUp = (name: string, user: protobuf.ReflectionObject, file: ProtoFile) => Declaration;

function stubOf(service: protobuf.Service, file: ProtoFile, lookUp: LookUp): JavaClass {
  const methods = service.methodsArray.flatMap((rpc) => {
    const name = rpc.name.charAt(0).toLowerCase() + rpc.name.slice(1);
    const request = reference(lookUp(rpc.requestType, rpc, file).className);
    const reply = reference(lookUp(rpc.responseType, rpc, file).className);
    if (rpc.requestStream) return [method(name, `(${reference(OBSERVER, reply)})${reference(OBSERVER, request)}`)];
    if (rpc.responseStream) return [method(name, `(${request}${reference(OBSERVER, reply)})V`)];
    const future = reference('java.util.concurrent.CompletableFuture', reply);
    return [method(name, `(${request})${reply}`), method(`${name}Async`, `(${request})${future}`)];
  });
  return javaClassOf({ access: INTERFACE, name: inPackage(file, service.name), signature: OBJECT, methods });
}

function classesOf({ node, file, className: name, canonicalName }: Declaration, lookUp: LookUp): JavaClass[] {
  if (node instanceof protobuf.Enum) {
    const values = Object.entries(node.values);
    // A second name for a number is only a static field.
    const names = values
      .filter(([alias, number]) => values.find((value) => value[1] === number)?.[0] === alias)
      .map(([each]) => each);
    const fields = [...names, ...(file.hasOpenEnums ? ['UNRECOGNIZED'] : [])].map(
      (constant): MemberInfo => [ACCESS.enum | ACCESS.static, constant, reference(name)],
    );
    return [
      javaClassOf({ access: ACCESS.public | ACCESS.enum, name, canonicalName, signature: 'Ljava/lang/Enum;', fields }),
    ];
  }

  const methods = node.fieldsArray.flatMap((field) => {
    const accessor = accessorName(field, node);
    const scalar = SCALARS.find(([names]) => names.test(field.type));
    const target = scalar ? undefined : lookUp(field.type, field, file);
    const [, plain, boxed = plain] = scalar ?? [undefined, reference(target?.className ?? '')];
    if (!field.map && !field.repeated) return [method(`set${accessor}`, `(${plain})V`)];
    const byNumber = target?.node instanceof protobuf.Enum && file.hasOpenEnums;
    return [
      containerMethod(field, accessor, boxed),
      ...(byNumber ? [containerMethod(field, `${accessor}Value`, INTEGER)] : []),
    ];
  });
  return [
    javaClassOf({ access: ACCESS.public, name, canonicalName, signature: reference(MESSAGE) }),
    javaClassOf({ access: ACCESS.public, name: `${name}$Builder`, signature: OBJECT, methods }),
  ];
}

function containerMethod(field: protobuf.Field, accessor: string, item: string): MemberInfo {
  if (!(field instanceof protobuf.MapField))
    return method(`get${accessor}List`, `()${reference('java.util.List', item)}`);
  const [, plain = '', key = plain] = SCALARS.find(([names]) => names.test(field.keyType)) ?? [];
  return method(`putAll${accessor}`, `(${reference('java.util.Map', key + item)})V`);
}

function method(name: string, signature: string): MemberInfo {
  return [ACCESS.public, name, signature.replace(/<[^>]*>/g, ''), { signature }];
}

function reference(className: string, typeArguments?: string): string {
  return `L${className.replaceAll('.', '/')}${typeArguments ? `<${typeArguments}>` : ''};`;
}

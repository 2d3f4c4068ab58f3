import { InputError } from '../../support/errors.js';
import { ConstantPool, Cursor } from './constant-pool.js';
import { type Annotation, type AnnotationValue, type ErasedType, isErased } from './model.js';
import { checkNesting, malformed, Signature } from './signature.js';

export const ACCESS = {
  public: 0x1,
  protected: 0x4,
  static: 0x8,
  transient: 0x80,
  interface: 0x200,
  abstract: 0x400,
  synthetic: 0x1000,
  annotation: 0x2000,
  enum: 0x4000,
} as const;

interface Attributes {
  signature?: string;
  sourceFile?: string;
  annotations?: Annotation[];
  defaultValue?: AnnotationValue;
  innerClasses?: InnerClass[];
}

interface InnerClass {
  readonly name: string;
  /** A local or anonymous class has none. */
  readonly outer: string | undefined;
  readonly simpleName: string;
  readonly access: number;
}

export type MemberInfo = readonly [access: number, name: string, descriptor: string, attributes?: Attributes];

/** What we need of a class file, with its signatures still as text. It is compact as JSON, for the table of the JDK. */
export interface ClassFile {
  readonly access: number;
  readonly name: string;
  /** Of a member class. */
  readonly outer?: string | undefined;
  readonly canonicalName?: string | undefined;
  /** Type parameters and supertypes. */
  readonly signature: string;
  readonly sourceFile?: string | undefined;
  readonly annotations?: readonly Annotation[] | undefined;
  readonly fields?: readonly MemberInfo[] | undefined;
  readonly methods?: readonly MemberInfo[] | undefined;
}

/** Reads a class file of any version, passing over the attributes that it does not need. Throws only `InputError`s. */
export function readClassFile(bytes: Buffer): ClassFile {
  const { cursor, pool, access } = readHeader(bytes);
  const name = dotted(pool.className(cursor.u2()));
  const supertypes = [cursor.u2(), ...cursor.list(() => cursor.u2())].filter(Boolean);
  const member = (): MemberInfo => [
    cursor.u2(),
    pool.text(cursor.u2()),
    pool.text(cursor.u2()),
    readAttributes(cursor, pool),
  ];
  const [fields, methods] = [cursor.list(member), cursor.list(member)];
  const { signature, sourceFile, annotations, innerClasses = [] } = readAttributes(cursor, pool);

  const nested = new Map(innerClasses.map((inner) => [inner.name, inner]));
  const self = nested.get(name);
  return {
    access: self?.access ?? access,
    name,
    outer: self?.outer,
    canonicalName: self && canonicalNameOf(name, nested, 0),
    signature: signature ?? supertypes.map((index) => `L${pool.className(index)};`).join(''),
    sourceFile,
    annotations,
    fields,
    methods,
  };
}

/** Much quicker than reading the whole file. */
export function holdsInterface(bytes: Buffer): boolean {
  return (readHeader(bytes).access & ACCESS.interface) !== 0;
}

function readHeader(bytes: Buffer): { cursor: Cursor; pool: ConstantPool; access: number } {
  const cursor = new Cursor(bytes);
  if (cursor.u4() !== 0xcafebabe) throw new InputError('it is not a class file');
  cursor.skip(4);
  return { cursor, pool: new ConstantPool(cursor), access: cursor.u2() };
}

/** `$` may be part of a name, so only `InnerClasses` tells where the dots go. */
function canonicalNameOf(name: string, nested: ReadonlyMap<string, InnerClass>, depth: number): string | undefined {
  checkNesting(depth);
  const inner = nested.get(name);
  if (!inner) return name;
  const outer = inner.outer && canonicalNameOf(inner.outer, nested, depth + 1);
  return outer && `${outer}.${inner.simpleName}`;
}

function readAttributes(file: Cursor, pool: ConstantPool): Attributes {
  const attributes: Attributes = {};
  for (let count = file.u2(); count > 0; count--) {
    const name = pool.text(file.u2());
    const start = file.skip(file.u4());
    const read = ATTRIBUTE_READERS.get(name);
    if (read) Object.assign(attributes, read(new Cursor(file.bytes.subarray(start, file.skip(0))), pool));
  }
  return attributes;
}

const ATTRIBUTE_READERS = new Map<string, (cursor: Cursor, pool: ConstantPool) => Attributes>([
  ['SourceFile', (cursor, pool) => ({ sourceFile: pool.text(cursor.u2()) })],
  ['Signature', (cursor, pool) => ({ signature: pool.text(cursor.u2()) })],
  [
    'RuntimeVisibleAnnotations',
    (cursor, pool) => ({ annotations: cursor.list(() => readAnnotation(cursor, pool, 0)) }),
  ],
  ['AnnotationDefault', (cursor, pool) => ({ defaultValue: readValue(cursor, pool, 0) })],
  ['InnerClasses', (cursor, pool) => ({ innerClasses: cursor.list(() => readInnerClass(cursor, pool)) })],
]);

function readInnerClass(cursor: Cursor, pool: ConstantPool): InnerClass {
  const [inner, outer, simpleName, access] = [cursor.u2(), cursor.u2(), cursor.u2(), cursor.u2()];
  return {
    name: dotted(pool.className(inner)),
    outer: outer && simpleName ? dotted(pool.className(outer)) : undefined,
    simpleName: simpleName ? pool.text(simpleName) : '',
    access,
  };
}

function readAnnotation(cursor: Cursor, pool: ConstantPool, depth: number): Annotation {
  const type = classIn(pool.text(cursor.u2()));
  return { type, members: cursor.list(() => [pool.text(cursor.u2()), readValue(cursor, pool, depth + 1)] as const) };
}

const INTEGERS = { B: 'byte', C: 'char', S: 'short', I: 'int' } as const;

function readValue(cursor: Cursor, pool: ConstantPool, depth: number): AnnotationValue {
  checkNesting(depth);
  const tag = String.fromCharCode(cursor.u1());
  switch (tag) {
    case 'B':
    case 'C':
    case 'S':
    case 'I':
      return { kind: INTEGERS[tag], value: pool.int(cursor.u2()) };
    case 'Z':
      return { kind: 'boolean', value: pool.int(cursor.u2()) !== 0 };
    case 'J':
      return { kind: 'long', value: String(pool.long(cursor.u2())) };
    case 'F':
      return { kind: 'float', value: pool.float(cursor.u2()) };
    case 'D':
      return { kind: 'double', value: pool.double(cursor.u2()) };
    case 's':
      return { kind: 'string', value: pool.text(cursor.u2()) };
    case 'e':
      return { kind: 'enum', type: classIn(pool.text(cursor.u2())), value: pool.text(cursor.u2()) };
    case 'c':
      return { kind: 'class', value: erasedIn(pool.text(cursor.u2())) };
    case '@':
      return { kind: 'annotation', value: readAnnotation(cursor, pool, depth) };
    case '[':
      return { kind: 'array', value: cursor.list(() => readValue(cursor, pool, depth + 1)) };
    default:
      throw new InputError('it has a malformed annotation');
  }
}

function erasedIn(descriptor: string): ErasedType {
  const type = new Signature(descriptor).ofField();
  if (!isErased(type)) throw malformed();
  return type;
}

function classIn(descriptor: string): string {
  const type = erasedIn(descriptor);
  if (type.kind !== 'class') throw malformed();
  return type.name;
}

function dotted(name: string): string {
  return name.replaceAll('/', '.');
}

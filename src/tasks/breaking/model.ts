// An interface as far as it matters on the wire. Classes and stored definitions are both read into this.

export interface Type {
  readonly kind: Kind;
  /** The canonical name without arguments. An array's is `int[]`, a variable's its letter. */
  readonly name: string;
  /** An array's is its component. Empty where a generic class is used without them. */
  readonly arguments: readonly Type[];
  /** Of a variable: its place among the type parameters of its class. */
  readonly position?: number;
  /** Of an unknown type: why it cannot be seen. */
  readonly reason?: string;
}

export type Kind =
  /** A primitive, or a class of the JDK that is none of the below. Its fields are not compared. */
  | 'value'
  | 'enum'
  | 'bean'
  /** Protobuf's, which travels by field numbers that neither classes nor definitions show. */
  | 'message'
  | 'array'
  | 'list'
  | 'set'
  | 'collection'
  | 'map'
  /** `Object` or an interface, so the class that is sent may be any. */
  | 'open'
  | 'variable'
  | 'unknown';

/** What a bean or an enum consists of. */
export interface Structure {
  readonly fields: ReadonlyMap<string, Type>;
  readonly constants: readonly string[];
  /** A definition does not say. */
  readonly isSerializable?: boolean;
  readonly isAbstract?: boolean;
  /** Of an enum: a provider stores that text in place of the constants' names. */
  readonly overridesToString?: boolean;
}

export interface Method {
  readonly name: string;
  /** The erased parameter types, by which a provider finds the method. */
  readonly signature: readonly string[];
  readonly parameters: readonly Type[];
  readonly result: Type;
}

export interface Api {
  readonly methods: readonly Method[];
  structureOf(type: Type): Structure;
}

export interface Pair<Item> {
  readonly before: Item;
  readonly after: Item;
}

export type Direction = 'request' | 'response';

export const OBJECT = 'java.lang.Object';
export const STREAM = 'org.apache.dubbo.common.stream.StreamObserver';
export const NO_STRUCTURE: Structure = { fields: new Map(), constants: [] };

export function unknown(reason: string, name = '?'): Type {
  return { kind: 'unknown', name, arguments: [], reason };
}

export function arrayOf(component: Type): Type {
  return { kind: 'array', name: `${component.name}[]`, arguments: [component] };
}

export function hasStructure({ kind }: Type): boolean {
  return kind === 'bean' || kind === 'enum';
}

export function isSequence({ kind }: Type): boolean {
  return kind === 'array' || kind === 'list' || kind === 'set' || kind === 'collection';
}

/** The old caller sends requests, and the new provider responses. */
export function endsOf<Item>({ before, after }: Pair<Item>, direction: Direction): { sender: Item; receiver: Item } {
  return direction === 'request' ? { sender: before, receiver: after } : { sender: after, receiver: before };
}

/** As source code with imports would write it: `List<Order>`. */
export function spell(type: Type, nameOf = simpleName): string {
  const spelt = type.arguments.map((argument) => spell(argument, nameOf));
  if (type.kind === 'array') return `${spelt.join()}[]`;
  return nameOf(type.name) + (spelt.length > 0 ? `<${spelt.join(', ')}>` : '');
}

/** With packages only where the two would otherwise read alike. */
export function spellChange({ before, after }: Pair<Type>): string {
  if (before.name === after.name && before.kind !== after.kind) return `to another kind of ${spell(after)}`;
  const nameOf = spell(before) === spell(after) ? (name: string): string => name : simpleName;
  return `from ${spell(before, nameOf)} to ${spell(after, nameOf)}`;
}

/** A nested class is spelt with `$` in some places, and with a dot in others. */
export function dotted(name: string): string {
  return name.replaceAll('$', '.');
}

export function isJdk(name: string): boolean {
  return /^javax?\./.test(name);
}

export function simpleName(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

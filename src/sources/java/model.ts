// Classes as reflection would show them. Every class name is a binary name with dots: `org.example.Api$Inner`.

export type JavaType = PrimitiveType | ClassType | ArrayType | TypeVariable | Wildcard;

/** A type as a descriptor gives it: no arguments, variables or wildcards. */
export type ErasedType = PrimitiveType | ClassType | { readonly kind: 'array'; readonly component: ErasedType };

interface PrimitiveType {
  readonly kind: 'primitive';
  /** `int`, `void` and so on. */
  readonly name: string;
}

export interface ClassType {
  readonly kind: 'class';
  readonly name: string;
  readonly arguments: readonly JavaType[];
  /** `Outer<A>` in `Outer<A>.Inner`. Set only where an outer class has arguments. */
  readonly owner?: ClassType | undefined;
}

interface ArrayType {
  readonly kind: 'array';
  readonly component: JavaType;
}

interface TypeVariable {
  readonly kind: 'variable';
  readonly name: string;
}

interface Wildcard {
  readonly kind: 'wildcard';
  readonly extends?: JavaType | undefined;
  readonly super?: JavaType | undefined;
}

export interface TypeParameter {
  readonly name: string;
  readonly bounds: readonly JavaType[];
}

/** The type of a field, a parameter or a result. */
export interface DeclaredType {
  readonly erased: ErasedType;
  /** As the source wrote it. */
  readonly generic: JavaType;
}

export interface Annotation {
  readonly type: string;
  /** Only the members that are given; the defaults are on the methods of the annotation's class. */
  readonly members: readonly (readonly [name: string, value: AnnotationValue])[];
}

export type AnnotationValue =
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'byte' | 'char' | 'short' | 'int' | 'float' | 'double'; readonly value: number }
  /** In decimal digits. */
  | { readonly kind: 'long'; readonly value: string }
  | { readonly kind: 'enum'; readonly type: string; readonly value: string }
  | { readonly kind: 'class'; readonly value: ErasedType }
  | { readonly kind: 'annotation'; readonly value: Annotation }
  | { readonly kind: 'array'; readonly value: readonly AnnotationValue[] };

interface Member {
  readonly name: string;
  readonly isPublic: boolean;
  readonly isStatic: boolean;
  /** Added by the compiler: `this$0`, or a bridge method. */
  readonly isSynthetic: boolean;
  /** Those that are visible at run time. */
  readonly annotations: readonly Annotation[];
}

export interface JavaField extends Member {
  readonly type: DeclaredType;
  readonly isTransient: boolean;
}

export interface JavaMethod extends Member {
  /** `(Ljava/lang/String;)V`: with the name, it identifies the method in its class. */
  readonly descriptor: string;
  readonly typeParameters: readonly TypeParameter[];
  readonly parameters: readonly DeclaredType[];
  readonly result: DeclaredType;
  /** Of an annotation's member. */
  readonly defaultValue?: AnnotationValue | undefined;
}

export interface JavaClass {
  readonly name: string;
  /** The name in source code. A local or anonymous class has none, and repeats `name`. */
  readonly canonicalName: string;
  /** The class that it is a member of. */
  readonly outer?: string | undefined;
  /** `Api.java`, unless the compiler left it out. */
  readonly sourceFile?: string | undefined;
  readonly kind: 'class' | 'interface' | 'enum' | 'annotation';
  readonly isPublic: boolean;
  readonly isAbstract: boolean;
  readonly typeParameters: readonly TypeParameter[];
  /** None for `Object` and for interfaces. */
  readonly superclass?: ClassType | undefined;
  readonly interfaces: readonly ClassType[];
  /** Its own, static ones too, in the order of the source. */
  readonly fields: readonly JavaField[];
  /** Its own, without constructors. */
  readonly methods: readonly JavaMethod[];
  /** By name, in the order of their ordinals. */
  readonly enumConstants: readonly string[];
  readonly annotations: readonly Annotation[];
}

export function classType(name: string, ...typeArguments: JavaType[]): ClassType {
  return { kind: 'class', name, arguments: typeArguments };
}

/** False for `List` and `int[]`, which reflection gives as a `Class`; true for `List<T>` and `Outer<A>.Inner`. */
export function isParameterized(type: ClassType): boolean {
  return type.arguments.length > 0 || type.owner !== undefined;
}

export function isErased(type: JavaType): type is ErasedType {
  if (type.kind === 'array') return isErased(type.component);
  return type.kind === 'primitive' || (type.kind === 'class' && !isParameterized(type));
}

export function packageOf(className: string): string {
  return className.slice(0, Math.max(className.lastIndexOf('.'), 0));
}

import { ACCESS, type ClassFile, type MemberInfo } from './class-file.js';
import {
  type DeclaredType,
  isErased,
  type JavaClass,
  type JavaField,
  type JavaMethod,
  type JavaType,
} from './model.js';
import { malformed, Signature } from './signature.js';

/** Parses the signatures of a class file. Throws only `InputError`s. */
export function javaClassOf(file: ClassFile): JavaClass {
  const { access, name, outer, canonicalName = name, annotations = [], fields = [], methods = [] } = file;
  const { typeParameters, superclass, interfaces } = new Signature(file.signature).ofClass();
  return {
    name,
    canonicalName,
    outer,
    sourceFile: file.sourceFile,
    kind: kindOf(access, superclass?.name),
    isPublic: has(access, 'public'),
    isAbstract: has(access, 'abstract'),
    typeParameters,
    superclass: has(access, 'interface') ? undefined : superclass,
    interfaces,
    fields: fields.map(fieldOf),
    methods: methods.filter(([, method]) => !method.startsWith('<')).map(methodOf),
    enumConstants: fields.filter(([flags]) => has(flags, 'enum')).map(([, constant]) => constant),
    annotations,
  };
}

export function has(access: number, flag: keyof typeof ACCESS): boolean {
  return (access & ACCESS[flag]) !== 0;
}

function kindOf(access: number, superclass: string | undefined): JavaClass['kind'] {
  if (has(access, 'annotation')) return 'annotation';
  if (has(access, 'interface')) return 'interface';
  // The body of a constant has the flag too.
  return has(access, 'enum') && superclass === 'java.lang.Enum' ? 'enum' : 'class';
}

function fieldOf([access, name, descriptor, { signature, annotations = [] } = {}]: MemberInfo): JavaField {
  const erased = new Signature(descriptor).ofField();
  return {
    name,
    isPublic: has(access, 'public'),
    isStatic: has(access, 'static'),
    isSynthetic: has(access, 'synthetic'),
    isTransient: has(access, 'transient'),
    annotations,
    type: declared(erased, signature ? new Signature(signature).ofField() : erased),
  };
}

function methodOf([access, name, descriptor, attributes = {}]: MemberInfo): JavaMethod {
  const { signature, annotations = [], defaultValue } = attributes;
  const erased = new Signature(descriptor).ofMethod();
  const generic = signature ? new Signature(signature).ofMethod() : erased;
  return {
    name,
    isPublic: has(access, 'public'),
    isStatic: has(access, 'static'),
    isSynthetic: has(access, 'synthetic'),
    annotations,
    descriptor,
    typeParameters: generic.typeParameters,
    parameters: erased.parameters.map((type, index) => declared(type, generic.parameters[index] ?? type)),
    result: declared(erased.result, generic.result),
    defaultValue,
  };
}

function declared(erased: JavaType, generic: JavaType): DeclaredType {
  if (!isErased(erased)) throw malformed();
  return { erased, generic };
}

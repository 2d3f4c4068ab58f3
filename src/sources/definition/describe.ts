import { type Definition, type MethodDefinition, methodList, type TypeDefinition } from '../../dubbo/definition.js';
import type { ClassPath } from '../java/class-path.js';
import type { Annotation, JavaClass } from '../java/model.js';
import type { Service, Warn } from '../service.js';
import { printAnnotations } from './annotations.js';
import { TypeTable } from './types.js';

export interface InterfaceDescription {
  readonly canonicalName: string;
  readonly annotations: readonly string[];
  readonly methods: readonly MethodDefinition[];
  readonly types: readonly TypeDefinition[];
}

/** What Dubbo stores for a service, as far as the build decides it. */
export function definitionOf(service: Service, application: string, warn: Warn): Definition {
  const { interfaceName, version, group, side, classes, parameters } = service;
  const identity = { interfaceName, version, group, side, application };
  if (service.isGeneric) return { ...identity, parameters };

  const type = classes.get(interfaceName, [service.origin]);
  // Unlike the member `methods`, the parameter lists static methods too.
  const names = classes.publicMethods(type, []).filter(({ owner }) => owner.name !== 'java.lang.Object');
  const methods = methodList(names.map(({ member }) => member.name)) || '*';
  const common = { ...identity, parameters: { ...parameters, methods } };
  if (side === 'consumer') return common;

  if (service.isProto) warn('a .proto does not decide `types`; these are what Dubbo stores for classes from protoc 3');
  if (classes.archives.some(({ names }) => names.has('jaket.properties')))
    warn('jaket.properties is on the class path, so Dubbo may list fewer `types`');
  return { ...common, ...describeInterface(type, classes, warn), codeSource: classes.archiveOf(type.name)?.jarName };
}

/** What Dubbo's `ServiceDefinitionBuilder` makes of an interface, or of a class that is published without one. */
export function describeInterface(type: JavaClass, classes: ClassPath, warn: Warn): InterfaceDescription {
  const types = new TypeTable(classes, warn);
  const instanceMethods = classes.publicMethods(type, []).filter(({ member }) => !member.isStatic);
  const methods = instanceMethods.map(({ member: { name, parameters, result, annotations } }) => {
    const trail = [`${type.name}.${name}()`];
    return {
      name,
      parameterTypes: parameters.map((parameter) => types.visit(parameter, trail)),
      returnType: types.visit(result, trail),
      annotations: printAnnotations(annotations, classes, warn),
    };
  });
  const annotations = printAnnotations(annotationsOf(type, classes), classes, warn);
  return { canonicalName: type.canonicalName, annotations, methods, types: types.entries };
}

/** A class also has those of its superclasses that are marked `@Inherited`. An interface has only its own. */
function annotationsOf(type: JavaClass, classes: ClassPath): Annotation[] {
  const isInherited = (annotation: Annotation): boolean =>
    classes.find(annotation.type)?.annotations.some((meta) => meta.type === 'java.lang.annotation.Inherited') ?? false;
  const superclasses = classes.ancestry(type, []).filter((above) => above !== type && above.kind === 'class');
  const inherited = superclasses.reverse().flatMap(({ annotations }) => annotations.filter(isInherited));
  return [...new Map([...inherited, ...type.annotations].map((annotation) => [annotation.type, annotation])).values()];
}

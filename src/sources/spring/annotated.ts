import { InputError } from '../../support/errors.js';
import type { ClassPath } from '../java/class-path.js';
import type { Annotation, JavaClass, JavaMethod, JavaType } from '../java/model.js';
import { findAnnotations, textsOf } from './annotations.js';
import type { Guard } from './conditions.js';
import type { Attributes, Declaration } from './declaration.js';

// What Dubbo's annotations declare.

const generations = (newest: string, older: string): string[] => [
  `org.apache.dubbo.config.annotation.${newest}`,
  `org.apache.dubbo.config.annotation.${older}`,
  `com.alibaba.dubbo.config.annotation.${older}`,
];
const SERVICE = generations('DubboService', 'Service');
const REFERENCE = generations('DubboReference', 'Reference');
const GENERIC_SERVICE = /^(org\.apache|com\.alibaba)\.dubbo\.rpc\.service\.GenericService$/;

export function hasDubboAnnotation({ annotations, fields, methods }: JavaClass, classes: ClassPath): boolean {
  const all = [...annotations, ...[...fields, ...methods].flatMap((member) => member.annotations)];
  return findAnnotations(all, [...SERVICE, ...REFERENCE], classes).length > 0;
}

/** The annotation is `@Inherited`, so a subclass of a service is one too. */
export function serviceAnnotation(type: JavaClass, classes: ClassPath): Annotation | undefined {
  return classes
    .knownSuperclasses(type)
    .flatMap(({ annotations }) => findAnnotations(annotations, SERVICE, classes))[0];
}

export function serviceOf(
  annotation: Annotation,
  type: JavaClass,
  guards: readonly Guard[],
  classes: ClassPath,
): Declaration {
  const origin = guards.at(-1)?.origin ?? type.name;
  const ancestry = classes.ancestry(type, [origin]);
  // The first interface of the class, else of its nearest superclass that has one, else the class itself.
  const implemented =
    type.kind === 'interface'
      ? type
      : ancestry.filter(({ kind }) => kind === 'class').flatMap(({ interfaces }) => interfaces)[0];
  const generic = ancestry.some(({ name }) => GENERIC_SERVICE.test(name));
  return {
    side: 'provider',
    attributes: attributesOf(annotation, (implemented ?? type).name, generic),
    origin,
    guards,
  };
}

/** The annotated fields and setters that a class itself declares. */
export function referencesIn(
  { name, fields, methods }: JavaClass,
  guards: readonly Guard[],
  classes: ClassPath,
): Declaration[] {
  const setters = methods.flatMap(({ parameters: [type], ...method }) =>
    type && method.name.startsWith('set') ? [{ ...method, type }] : [],
  );
  return [...fields, ...setters].flatMap((member) => {
    const [annotation] = findAnnotations(member.annotations, REFERENCE, classes);
    if (!annotation || member.isStatic || member.isSynthetic) return [];
    return [referenceOf(annotation, member.type.erased, `${name}.${member.name}`, guards)];
  });
}

/** A `@Bean` method with `@DubboService`, or with `@DubboReference` and the result `ReferenceBean<T>`. */
export function declaredByBean(
  method: JavaMethod,
  guards: readonly Guard[],
  classes: ClassPath,
): Declaration | undefined {
  const origin = guards.at(-1)?.origin ?? method.name;
  const result = method.result.generic;
  if (result.kind !== 'class') return undefined;
  const [service] = findAnnotations(method.annotations, SERVICE, classes);
  if (service) return serviceOf(service, classes.get(result.name, [origin]), guards, classes);
  const [reference] = findAnnotations(method.annotations, REFERENCE, classes);
  return reference && result.name.endsWith('.ReferenceBean')
    ? referenceOf(reference, result.arguments[0], origin, guards)
    : undefined;
}

function referenceOf(
  annotation: Annotation,
  type: JavaType | undefined,
  origin: string,
  guards: readonly Guard[],
): Declaration {
  const name = type?.kind === 'class' ? type.name : undefined;
  const generic = GENERIC_SERVICE.test(name ?? '');
  const attributes = attributesOf(annotation, generic ? undefined : name, generic);
  if (!attributes['interface']) throw new InputError(`the reference ${origin} names no interface`);
  return { side: 'consumer', attributes, origin, guards };
}

function attributesOf(annotation: Annotation, defaultInterface: string | undefined, generic: boolean): Attributes {
  const given = Object.fromEntries(annotation.members.map(([name]) => [name, textsOf(annotation, name)[0]]));
  return {
    ...given,
    interface: given['interfaceName'] ?? given['interfaceClass'] ?? defaultInterface,
    generic: generic ? 'true' : undefined,
  };
}

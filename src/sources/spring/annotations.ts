import type { ClassPath } from '../java/class-path.js';
import type { Annotation, AnnotationValue, JavaClass } from '../java/model.js';

const ALIAS_FOR = 'org.springframework.core.annotation.AliasFor';

/** The annotations of these types, also those that another annotation carries, with what that one passes on. */
export function findAnnotations(
  annotations: readonly Annotation[],
  types: readonly string[],
  classes: ClassPath,
): Annotation[] {
  const found: Annotation[] = [];
  const opened = new Set<string>();
  // Nearest first: the loop also visits what it appends.
  const queue = [...annotations];
  for (const annotation of queue) {
    if (types.includes(annotation.type)) found.push(annotation);
    else if (!opened.has(annotation.type)) {
      opened.add(annotation.type);
      const carrier = classes.find(annotation.type);
      queue.push(...(carrier?.annotations.map((carried) => passOn(annotation, carrier, carried)) ?? []));
    }
  }
  return found;
}

/** The values of these members as text. A class gives its name, and `void.class`, which stands for none, nothing. */
export function textsOf(annotation: Annotation, ...members: string[]): string[] {
  return valuesOf(annotation, members).flatMap(({ kind, value }) => {
    if (kind === 'class') return value.kind === 'class' ? [value.name] : [];
    return kind === 'annotation' || kind === 'array' || value === '' ? [] : [String(value)];
  });
}

export function annotationsIn(annotation: Annotation, ...members: string[]): Annotation[] {
  return valuesOf(annotation, members).flatMap(({ kind, value }) => (kind === 'annotation' ? [value] : []));
}

function valuesOf({ members }: Annotation, names: readonly string[]): AnnotationValue[] {
  return members
    .filter(([name]) => names.includes(name))
    .flatMap(([, given]) => (given.kind === 'array' ? given.value : [given]));
}

/** A member overrides the one that its `@AliasFor` names, or else one of the same name, unless that is `value`. */
function passOn(outer: Annotation, carrier: JavaClass, carried: Annotation): Annotation {
  const members = new Map(carried.members);
  for (const { name, annotations, defaultValue } of carrier.methods) {
    const value = outer.members.find(([given]) => given === name)?.[1] ?? defaultValue;
    const alias = annotations.find(({ type }) => type === ALIAS_FOR);
    if (!value) continue;
    if (alias && textsOf(alias, 'annotation').includes(carried.type))
      members.set(textsOf(alias, 'attribute', 'value')[0] ?? name, value);
    else if (name !== 'value') members.set(name, value);
  }
  return { type: carried.type, members: [...members] };
}

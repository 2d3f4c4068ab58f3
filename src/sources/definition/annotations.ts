import { InputError } from '../../support/errors.js';
import type { ClassPath } from '../java/class-path.js';
import { printFraction } from '../java/fraction.js';
import type { Annotation, AnnotationValue, JavaClass } from '../java/model.js';
import { LIMITS } from '../limits.js';
import type { Warn } from '../service.js';
import { binarySpelling } from './spelling.js';
import { warnOfToString } from './types.js';

/** Annotations as JDK 17 prints them, defaults included. As there, one whose class is absent is left out. */
export function printAnnotations(annotations: readonly Annotation[], classes: ClassPath, warn: Warn): string[] {
  let values = 0;

  function print({ type, members }: Annotation, depth: number): string {
    const declared = classes.get(
      type,
      annotations.map((outermost) => `@${outermost.type}`),
    );
    const given = members.filter(([name]) => declared.methods.some((method) => method.name === name));
    const all = [...new Map([...defaultsOf(declared), ...given])];
    const printed = all.map(([name, value]) => {
      const text = printValue(value, depth + 1);
      return all.length === 1 && name === 'value' ? text : `${name}=${text}`;
    });
    return `@${type}(${printed.join(', ')})`;
  }

  function printValue(value: AnnotationValue, depth: number): string {
    if (depth > LIMITS.nesting || ++values > LIMITS.annotationValues)
      throw new InputError(
        `the defaults of @${annotations[0]?.type ?? ''} or of an annotation beside it expand too far`,
      );
    if (value.kind === 'annotation') return print(value.value, depth);
    if (value.kind === 'array') return `{${value.value.map((item) => printValue(item, depth + 1)).join(', ')}}`;
    const enumeration = value.kind === 'enum' && classes.find(value.type);
    if (enumeration) warnOfToString(enumeration, classes, warn);
    return printConstant(value);
  }

  return annotations.flatMap((annotation) => {
    if (classes.find(annotation.type)) return [print(annotation, 0)];
    warn(
      `the annotation ${annotation.type} is left out, since its class is missing; if the application has its jar, add that to the class path`,
    );
    return [];
  });
}

/** In the order of the `HashMap` that the JDK keeps them in. Within one bucket the JDK's order is not fixed. */
function defaultsOf({ methods }: JavaClass): [string, AnnotationValue][] {
  const defaults = methods.flatMap(({ name, defaultValue }): [string, AnnotationValue][] =>
    defaultValue ? [[name, defaultValue]] : [],
  );
  let buckets = 1;
  while (defaults.length > buckets * 0.75) buckets *= 2;
  const bucketOf = (name: string): number => {
    let hash = 0;
    for (let at = 0; at < name.length; at++) hash = (Math.imul(hash, 31) + name.charCodeAt(at)) | 0;
    return (hash ^ (hash >>> 16)) & (buckets - 1);
  };
  return defaults.sort(([a], [b]) => bucketOf(a) - bucketOf(b));
}

function printConstant({ kind, value }: Exclude<AnnotationValue, { kind: 'annotation' | 'array' }>): string {
  switch (kind) {
    case 'string':
      return `"${escape(value)}"`;
    case 'char':
      return `'${escape(String.fromCharCode(value))}'`;
    case 'byte':
      return `(byte)0x${(value & 0xff).toString(16).padStart(2, '0')}`;
    case 'long':
      return `${value}L`;
    case 'float':
    case 'double': {
      const suffix = kind === 'float' ? 'f' : '';
      if (Number.isFinite(value)) return printFraction(value, kind) + suffix;
      return `${Math.sign(value) || 0}.0${suffix}/0.0${suffix}`;
    }
    case 'class':
      return `${binarySpelling(value)}.class`;
    default:
      return String(value);
  }
}

const ESCAPES: Record<string, string> = {
  '\b': 'b',
  '\f': 'f',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '"': '"',
  "'": "'",
  '\\': '\\',
};

function escape(text: string): string {
  return text.replace(
    /["'\\]|[^ -~]/g,
    (unit) => `\\${ESCAPES[unit] ?? `u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`}`,
  );
}

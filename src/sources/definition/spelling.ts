import type { ClassPath, Trail } from '../java/class-path.js';
import { type ClassType, isErased, isParameterized, type JavaType } from '../java/model.js';

/** As `Class.getCanonicalName`, and for a type with arguments as Dubbo spells it. */
export function canonicalSpelling(type: JavaType, classes: ClassPath, trail: Trail): string {
  if (type.kind === 'array' && isErased(type)) return `${canonicalSpelling(type.component, classes, trail)}[]`;
  if (type.kind !== 'class') return binarySpelling(type);

  const { canonicalName, outer } = classes.get(type.name, trail);
  if (!isParameterized(type)) return canonicalName;
  const owner = type.owner ? binarySpelling(type.owner) : outer;
  const name =
    owner === undefined ? canonicalName : `${owner}.${canonicalName.slice(canonicalName.lastIndexOf('.') + 1)}`;
  return name + argumentsOf(type, (argument) => canonicalSpelling(argument, classes, trail));
}

/** As `Type.getTypeName`, without the space after a comma. */
export function binarySpelling(type: JavaType): string {
  switch (type.kind) {
    case 'array':
      return `${binarySpelling(type.component)}[]`;
    case 'class': {
      const { name, owner } = type;
      return (owner ? binarySpelling(owner) + name.slice(owner.name.length) : name) + argumentsOf(type, binarySpelling);
    }
    case 'wildcard': {
      if (type.super) return `? super ${binarySpelling(type.super)}`;
      const bound = type.extends && binarySpelling(type.extends);
      return bound === undefined || bound === 'java.lang.Object' ? '?' : `? extends ${bound}`;
    }
    default:
      return type.name;
  }
}

function argumentsOf(type: ClassType, spell: (argument: JavaType) => string): string {
  return type.arguments.length === 0 ? '' : `<${type.arguments.map(spell).join(',')}>`;
}

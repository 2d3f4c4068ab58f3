import type { TypeDefinition } from '../../dubbo/definition.js';
import { InputError } from '../../support/errors.js';
import type { ClassPath, Trail } from '../java/class-path.js';
import { classType, type DeclaredType, isErased, isParameterized, type JavaClass } from '../java/model.js';
import { LIMITS } from '../limits.js';
import type { Warn } from '../service.js';
import { MESSAGE, messageProperties } from './protobuf-message.js';
import { canonicalSpelling } from './spelling.js';

/** Dubbo does not look inside these, though it does look inside their subclasses. */
export const SIMPLE_TYPES: ReadonlySet<string> = new Set([
  ...['Boolean', 'Byte', 'Character', 'Double', 'Float', 'Integer', 'Long', 'Short', 'Void', 'String', 'Object'].map(
    (name) => `java.lang.${name}`,
  ),
  ...['java.math.BigDecimal', 'java.math.BigInteger', 'java.time.Duration', 'java.util.Date'],
]);

type Parts = { items: string[] } | { enums: readonly string[] } | { properties: Record<string, string> };

/** The `types` of one definition, gathered as Dubbo's `TypeDefinitionBuilder` gathers them. */
export class TypeTable {
  readonly #classes: ClassPath;
  readonly #warn: Warn;
  readonly #entries = new Map<string, TypeDefinition>();
  #depth = 0;

  constructor(classes: ClassPath, warn: Warn) {
    this.#classes = classes;
    this.#warn = warn;
  }

  get entries(): TypeDefinition[] {
    return [...this.#entries.values()];
  }

  /** Enters a type and all that it is made of, and returns its name. */
  visit({ erased, generic }: DeclaredType, trail: Trail): string {
    if (this.#depth >= LIMITS.pathLength)
      throw new InputError(`${trail[0] ?? ''} leads through more than the limit of ${LIMITS.pathLength} types`);
    if (erased.kind === 'primitive' || (erased.kind === 'class' && SIMPLE_TYPES.has(erased.name)))
      return this.#enter(erased.name);

    const name = canonicalSpelling(erased, this.#classes, trail);
    if (erased.kind === 'array') {
      const { component } = erased;
      return this.#enter(name, () => ({ items: [this.visit({ erased: component, generic: component }, trail)] }));
    }

    const type = this.#classes.get(erased.name, trail);
    const isA = (supertype: string): boolean => this.#classes.isSubtype(type, supertype, trail);
    if (type.kind === 'enum') return this.#enter(name, () => ({ enums: this.#constants(type) }));
    if (!isA('java.util.Collection') && !isA('java.util.Map'))
      return this.#enter(name, () => ({ properties: this.#properties(type, trail) }));
    // Dubbo names a collection without arguments, but gives it no entry.
    if (generic.kind !== 'class' || !isParameterized(generic)) return name;
    if (isA('java.util.Collection') && generic.arguments.length !== 1) {
      throw new InputError(
        `Dubbo publishes no definition that uses ${name} (reached by ${trail.join(' -> ')}), since a collection must have one type argument`,
      );
    }
    return this.#enter(canonicalSpelling(generic, this.#classes, trail), () => ({
      items: generic.arguments.flatMap((item) => {
        if (item.kind === 'class') return [this.visit({ erased: classType(item.name), generic: item }, trail)];
        return isErased(item) ? [this.visit({ erased: item, generic: item }, trail)] : [];
      }),
    }));
  }

  /** The name goes in before its parts, since they may lead back to it. */
  #enter(type: string, parts?: () => Parts): string {
    if (this.#entries.has(type)) return type;
    const entry = { type };
    this.#entries.set(type, entry);
    this.#depth++;
    Object.assign(entry, parts?.());
    this.#depth--;
    return type;
  }

  /** Where a superclass has a field of the same name, it comes later and wins. */
  #properties(type: JavaClass, trail: Trail): Record<string, string> {
    const fields = this.#classes.isSubtype(type, MESSAGE, trail)
      ? messageProperties(type, this.#classes, trail)
      : this.#classes.dataFields(type, trail).map(({ member }) => [member.name, member.type] as const);
    return Object.fromEntries(
      fields.map(([name, field]) => [name, this.visit(field, [...trail, `${type.name}.${name}`])]),
    );
  }

  #constants(type: JavaClass): readonly string[] {
    warnOfToString(type, this.#classes, this.#warn);
    return type.enumConstants;
  }
}

/** Dubbo stores what an enum's `toString` returns, which only running it would tell. */
export function warnOfToString(type: JavaClass, classes: ClassPath, warn: Warn): void {
  if (overridesToString(type, classes))
    warn(`the enum ${type.name} overrides toString(), so Dubbo may store other text than the names of its constants`);
}

export function overridesToString(type: JavaClass, classes: ClassPath): boolean {
  const bodies = type.enumConstants
    .map((_, index) => classes.find(`${type.name}$${index + 1}`))
    .filter((body) => body?.superclass?.name === type.name);
  const isToString = ({ name, descriptor }: { name: string; descriptor: string }): boolean =>
    name === 'toString' && descriptor.startsWith('()');
  return [type, ...bodies].some((each) => each?.methods.some(isToString));
}

import type { ClassPath, Trail } from '../../sources/java/class-path.js';
import {
  type ClassType,
  isErased,
  type JavaClass,
  type JavaType,
  type TypeParameter,
} from '../../sources/java/model.js';
import {
  type Api,
  arrayOf,
  dotted,
  isJdk,
  type Kind,
  NO_STRUCTURE,
  OBJECT,
  STREAM,
  type Structure,
  type Type,
  unknown,
} from './model.js';

/** What the type variables in reach stand for, by their letters. */
type Bindings = ReadonlyMap<string, Type>;

const CONTAINERS: readonly (readonly [supertype: string, kind: Kind])[] = [
  ['java.util.Map', 'map'],
  ['java.util.Set', 'set'],
  ['java.util.List', 'list'],
  ['java.util.Collection', 'collection'],
];

/** Unlike a definition, this has type arguments, resolved variables and `Serializable`. */
export class ClassApi implements Api {
  readonly methods: Api['methods'];
  readonly #classes: ClassPath;
  readonly #trail: Trail;
  readonly #met = new Map<string, JavaClass>();
  readonly #structures = new Map<string, Structure>();
  /** Ends `class Tree extends ArrayList<Tree>`. */
  readonly #resolving = new Set<JavaClass>();

  constructor(interfaceName: string, classes: ClassPath) {
    this.#classes = classes;
    this.#trail = [interfaceName];
    const service = classes.get(interfaceName, []);
    const inherited = this.#supertypeBindings(service, this.#atBounds(service.typeParameters, new Map()));
    const remote = classes.publicMethods(service, []).filter(({ member }) => !member.isStatic);
    // A bridge still answers an old call, but the method behind it has the real types.
    const real = remote.filter(({ member }) => !member.isSynthetic);
    const signatureOf = ({ member }: (typeof remote)[number]): string =>
      member.name + member.descriptor.replace(/\).*/, '');
    const signatures = new Set(real.map(signatureOf));
    this.methods = [...real, ...remote.filter((method) => !signatures.has(signatureOf(method)))].map(
      ({ owner, member }) => {
        const bindings = this.#atBounds(member.typeParameters, inherited.get(owner) ?? new Map());
        return {
          name: member.name,
          signature: member.parameters.map(({ erased }) => this.#typeOf(erased, bindings).name),
          parameters: member.parameters.map(({ generic }) => this.#typeOf(generic, bindings)),
          result: this.#typeOf(member.result.generic, bindings),
        };
      },
    );
  }

  structureOf({ name }: Type): Structure {
    const type = this.#met.get(name);
    if (!type) return NO_STRUCTURE;
    const structure = this.#structures.get(name) ?? this.#read(type);
    this.#structures.set(name, structure);
    return structure;
  }

  #read(type: JavaClass): Structure {
    if (type.kind === 'enum') return { fields: new Map(), constants: type.enumConstants };
    const variables = type.typeParameters.map(
      ({ name }, position): Type => ({ kind: 'variable', name, arguments: [], position }),
    );
    const inherited = this.#supertypeBindings(type, bind(type, variables));
    // Where a superclass has a field of the same name, it comes later and wins, as in a definition.
    const fields = this.#classes
      .dataFields(type, this.#trail)
      .map(
        ({ owner, member }) =>
          [member.name, this.#typeOf(member.type.generic, inherited.get(owner) ?? new Map())] as const,
      );
    const isSerializable = this.#classes.isSubtype(type, 'java.io.Serializable', this.#trail);
    return { fields: new Map(fields), constants: [], isSerializable, isAbstract: type.isAbstract };
  }

  #typeOf(type: JavaType, bindings: Bindings): Type {
    switch (type.kind) {
      case 'primitive':
        return { kind: 'value', name: type.name, arguments: [] };
      case 'array':
        return arrayOf(this.#typeOf(type.component, bindings));
      case 'variable':
        return bindings.get(type.name) ?? unknown(`nothing says what ${type.name} stands for`, type.name);
      case 'wildcard':
        return type.extends ? this.#typeOf(type.extends, bindings) : unknown('a wildcard stands for any class');
      case 'class':
        return this.#classTypeOf(type, bindings);
    }
  }

  #classTypeOf(used: ClassType, bindings: Bindings): Type {
    const given = used.arguments.map((argument) => this.#typeOf(argument, bindings));
    const type = this.#classes.find(used.name);
    const name = dotted(type?.canonicalName ?? used.name);
    // Told by names alone, since protobuf's own jar is seldom on the class path.
    if ([name, type?.superclass?.name].some((each) => each?.startsWith('com.google.protobuf.')))
      return { kind: 'message', name, arguments: [] };
    if (type && name !== STREAM) return { name, ...this.#classify(type, given) };
    if (isJdk(name) || name === STREAM) return { kind: 'value', name, arguments: given };
    return { kind: 'bean', name, arguments: given, reason: `the class ${name} is not on the class path` };
  }

  /** Leaves out the arguments that do not travel: those of `Class<T>`, or of an `Id<Order>` that holds only a number. */
  #classify(type: JavaClass, given: readonly Type[]): Omit<Type, 'name'> {
    const { name } = type;
    const [container, kind] = CONTAINERS.find(([each]) => this.#classes.isSubtype(type, each, this.#trail)) ?? [];
    if (kind) return { kind, arguments: this.#itemsOf(type, given, container) };
    if (isJdk(name) && name !== OBJECT) return { kind: 'value', arguments: name === 'java.lang.Class' ? [] : given };
    if (name === OBJECT || type.kind === 'interface') return { kind: 'open', arguments: given };
    this.#met.set(dotted(type.canonicalName), type);
    const isHeld = this.#classes.dataFields(type, this.#trail).some(({ member }) => !isErased(member.type.generic));
    return { kind: type.kind === 'enum' ? 'enum' : 'bean', arguments: isHeld ? given : [] };
  }

  /** The arguments of the `List` or `Map` that a class is, such as `Order` for `Orders extends ArrayList<Order>`. */
  #itemsOf(type: JavaClass, given: readonly Type[], container: string | undefined): Type[] {
    if (isJdk(type.name) || this.#resolving.has(type)) return [...given];
    this.#resolving.add(type);
    const inherited = this.#supertypeBindings(type, bind(type, given));
    this.#resolving.delete(type);
    return [...([...inherited].find(([{ name }]) => name === container)?.[1].values() ?? [])];
  }

  /** The bindings of a class and of each of its supertypes. */
  #supertypeBindings(type: JavaClass, own: Bindings): Map<JavaClass, Bindings> {
    const all = new Map([[type, own]]);
    for (const [{ superclass, interfaces }, bindings] of all) {
      for (const used of [...(superclass ? [superclass] : []), ...interfaces]) {
        const supertype = this.#classes.get(used.name, this.#trail);
        if (all.has(supertype)) continue;
        all.set(
          supertype,
          bind(
            supertype,
            used.arguments.map((argument) => this.#typeOf(argument, bindings)),
          ),
        );
      }
    }
    return all;
  }

  /** A method's own variables, and those of the service itself, are known only by their bounds. */
  #atBounds(parameters: readonly TypeParameter[], outer: Bindings): Bindings {
    const bounds = parameters.flatMap(({ name, bounds: [bound] }) =>
      bound ? [[name, this.#typeOf(bound, outer)] as const] : [],
    );
    return new Map([...outer, ...bounds]);
  }
}

function bind({ typeParameters }: JavaClass, given: readonly Type[]): Bindings {
  return new Map(given.map((argument, index) => [typeParameters[index]?.name ?? '', argument]));
}

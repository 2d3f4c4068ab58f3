import { InputError } from '../../support/errors.js';
import { type Archive, placeOf } from '../archives/archive.js';
import { LIMITS } from '../limits.js';
import { type ClassFile, readClassFile } from './class-file.js';
import { javaClassOf } from './java-class.js';
import JDK from './jdk.json' with { type: 'json' };
import type { JavaClass, JavaField, JavaMethod } from './model.js';

/** What led to a class, first step first: `org.example.Shop.place()`, `org.example.Order.lines`. */
export type Trail = readonly string[];

export interface InheritedMember<Member> {
  readonly owner: JavaClass;
  readonly member: Member;
}

/** Finds classes as a JVM would: among the JDK's, then in each archive in turn. It reads each once, when first asked. */
export class ClassPath {
  readonly archives: readonly Archive[];
  readonly #classes: Map<string, JavaClass | undefined>;
  readonly #ancestries = new Map<JavaClass, readonly JavaClass[]>();

  /** `known` are classes that have no file, such as those that a `.proto` would compile to. */
  constructor(archives: readonly Archive[], known: readonly JavaClass[] = []) {
    this.archives = archives;
    this.#classes = new Map(known.map((type) => [type.name, type]));
  }

  find(name: string): JavaClass | undefined {
    if (!this.#classes.has(name)) this.#classes.set(name, jdkClass(name) ?? this.#read(name));
    return this.#classes.get(name);
  }

  /** Like `find`, but an absent class is an `InputError` that names it and the trail. */
  get(name: string, trail: Trail): JavaClass {
    const found = this.find(name);
    if (found) return found;
    const remedy = /^(javax?|jdk|sun)\./.test(name) ? "its jar, or its module from the JDK's jmods folder," : 'its jar';
    const reached = trail.length > 0 ? ` (reached by ${trail.join(' -> ')})` : '';
    throw new InputError(`the class ${name} is missing${reached}; add ${remedy} to the class path`);
  }

  archiveOf(name: string): Archive | undefined {
    const file = fileOf(name);
    return this.archives.find((archive) => archive.names.has(file));
  }

  /** The classes of an archive whose bytes pass a test. Most classes do not matter, and parsing is the slow part. */
  select(archive: Archive, test: (bytes: Buffer) => boolean): JavaClass[] {
    const names = classNamesIn(archive).filter((name) => parseFile(archive, name, test));
    return names.map((name) => this.get(name, []));
  }

  /** The class and all its supertypes, each once: its superclasses come first, nearest first. */
  ancestry(type: JavaClass, trail: Trail, depth = 0): readonly JavaClass[] {
    let ancestry = this.#ancestries.get(type);
    if (ancestry) return ancestry;
    if (depth > LIMITS.nesting)
      throw new InputError(
        `the supertypes of ${type.name} form a circle, or pass the limit of ${LIMITS.nesting} levels`,
      );
    const further = [...trail, `a supertype of ${type.name}`];
    const supertypes = [...(type.superclass ? [type.superclass] : []), ...type.interfaces];
    const above = supertypes.flatMap(({ name }) => this.ancestry(this.get(name, further), further, depth + 1));
    ancestry = [...new Set([type, ...above.filter((other) => !isInterface(other)), ...above])];
    this.#ancestries.set(type, ancestry);
    return ancestry;
  }

  /** The class and its superclasses, as far as they are at hand. */
  knownSuperclasses(type: JavaClass): JavaClass[] {
    const chain = new Set([type]);
    for (const { superclass } of chain) {
      const next = superclass && this.find(superclass.name);
      if (next) chain.add(next);
    }
    return [...chain];
  }

  /** True also for the class itself. */
  isSubtype(type: JavaClass, supertype: string, trail: Trail): boolean {
    return this.ancestry(type, trail).some(({ name }) => name === supertype);
  }

  /** The fields that are neither static nor transient: the class's own, then those of each superclass. */
  dataFields(type: JavaClass, trail: Trail): InheritedMember<JavaField>[] {
    return this.ancestry(type, trail).flatMap((owner) =>
      owner.fields.filter((field) => !field.isStatic && !field.isTransient).map((member) => ({ owner, member })),
    );
  }

  /** As `Class.getMethods`: two parents that declare one method give two entries, and so does a bridge. */
  publicMethods(type: JavaClass, trail: Trail): InheritedMember<JavaMethod>[] {
    const hides = (a: JavaClass, b: JavaClass): boolean =>
      isInterface(a) === isInterface(b) ? a !== b && this.ancestry(a, trail).includes(b) : isInterface(b);
    const bySignature = new Map<string, InheritedMember<JavaMethod>[]>();
    for (const owner of this.ancestry(type, trail)) {
      const passesOnStatic = owner === type || !isInterface(owner);
      for (const member of owner.methods.filter(
        ({ isPublic, isStatic }) => isPublic && (!isStatic || passesOnStatic),
      )) {
        const key = member.name + member.descriptor;
        bySignature.set(key, [...(bySignature.get(key) ?? []), { owner, member }]);
      }
    }
    return [...bySignature.values()].flatMap((rivals) =>
      rivals.filter(({ owner }) => !rivals.some((rival) => hides(rival.owner, owner))),
    );
  }

  #read(name: string): JavaClass | undefined {
    const archive = this.archiveOf(name);
    if (!archive) return undefined;
    return parseFile(archive, name, (bytes) => {
      const type = javaClassOf(readClassFile(bytes));
      if (type.name === name) return type;
      throw new InputError(`it holds ${type.name}; give the folder in which the packages start`);
    });
  }
}

export function fileOf(className: string): string {
  return `${className.replaceAll('.', '/')}.class`;
}

function parseFile<T>(archive: Archive, className: string, parse: (bytes: Buffer) => T): T {
  const file = fileOf(className);
  const bytes = archive.read(file);
  try {
    return parse(bytes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`cannot read ${placeOf(archive, file)}: ${error.message}`);
  }
}

/** Without `module-info`, `package-info` and what is below `META-INF`: no Java name has a dash. */
export function classNamesIn({ names }: Archive): string[] {
  const files = [...names].filter((name) => /^[^-.]+\.class$/.test(name));
  return files.map((name) => name.slice(0, -'.class'.length).replaceAll('/', '.')).sort();
}

function isInterface({ kind }: JavaClass): boolean {
  return kind === 'interface' || kind === 'annotation';
}

/** The table is JDK 17's, written by scripts/jdk-table.ts. */
function jdkClass(name: string): JavaClass | undefined {
  const table = JDK as unknown as Record<string, Omit<ClassFile, 'name'>>;
  const row = Object.hasOwn(table, name) ? table[name] : undefined;
  return row && javaClassOf({ name, ...row });
}

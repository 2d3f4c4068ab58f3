import { InputError } from '../../support/errors.js';
import { LIMITS } from '../limits.js';
import type { ClassType, JavaClass, JavaType, TypeParameter } from './model.js';

const PRIMITIVES = new Map(
  Object.entries({
    B: 'byte',
    C: 'char',
    D: 'double',
    F: 'float',
    I: 'int',
    J: 'long',
    S: 'short',
    Z: 'boolean',
    V: 'void',
  }).map(([letter, name]): [string, JavaType] => [letter, { kind: 'primitive', name }]),
);

const NAME = /[^.:;<>[]+/y;

export interface MethodSignature {
  readonly typeParameters: readonly TypeParameter[];
  readonly parameters: readonly JavaType[];
  readonly result: JavaType;
}

/** Parses one signature, or one descriptor, which is a signature without generics (JVM specification, 4.7.9.1). */
export class Signature {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  ofField(): JavaType {
    return this.#type(0);
  }

  /** What the method throws is left unread. */
  ofMethod(): MethodSignature {
    const typeParameters = this.#typeParameters();
    this.#expect('(');
    return { typeParameters, parameters: this.#until(')', () => this.#type(0)), result: this.#type(0) };
  }

  ofClass(): Pick<JavaClass, 'typeParameters' | 'superclass' | 'interfaces'> {
    const typeParameters = this.#typeParameters();
    const supertypes: ClassType[] = [];
    while (this.#at < this.#text.length) supertypes.push(this.#classType(0));
    return { typeParameters, superclass: supertypes[0], interfaces: supertypes.slice(1) };
  }

  #typeParameters(): TypeParameter[] {
    if (!this.#take('<')) return [];
    return this.#until('>', () => {
      const name = this.#name();
      const bounds: JavaType[] = [];
      // The first bound is empty where all are interfaces.
      while (this.#take(':')) if (this.#text[this.#at] !== ':') bounds.push(this.#type(0));
      return { name, bounds };
    });
  }

  #type(depth: number): JavaType {
    checkNesting(depth);
    const primitive = PRIMITIVES.get(this.#text.charAt(this.#at));
    if (primitive) {
      this.#at++;
      return primitive;
    }
    if (this.#take('[')) return { kind: 'array', component: this.#type(depth + 1) };
    if (!this.#take('T')) return this.#classType(depth);
    const name = this.#name();
    this.#expect(';');
    return { kind: 'variable', name };
  }

  #classType(depth: number): ClassType {
    this.#expect('L');
    let type: ClassType = { kind: 'class', name: this.#name().replaceAll('/', '.'), arguments: this.#arguments(depth) };
    while (this.#take('.')) {
      checkNesting(++depth);
      const owner: ClassType | undefined = type.arguments.length > 0 || type.owner ? type : undefined;
      type = { kind: 'class', name: `${type.name}$${this.#name()}`, arguments: this.#arguments(depth), owner };
    }
    this.#expect(';');
    return type;
  }

  #arguments(depth: number): JavaType[] {
    if (!this.#take('<')) return [];
    return this.#until('>', (): JavaType => {
      if (this.#take('*')) return { kind: 'wildcard' };
      if (this.#take('+')) return { kind: 'wildcard', extends: this.#type(depth + 1) };
      return this.#take('-') ? { kind: 'wildcard', super: this.#type(depth + 1) } : this.#type(depth + 1);
    });
  }

  #until<T>(end: string, read: () => T): T[] {
    const items: T[] = [];
    while (!this.#take(end)) items.push(read());
    return items;
  }

  #name(): string {
    NAME.lastIndex = this.#at;
    if (!NAME.test(this.#text)) throw malformed();
    return this.#text.slice(this.#at, (this.#at = NAME.lastIndex));
  }

  #take(character: string): boolean {
    const found = this.#text[this.#at] === character;
    if (found) this.#at++;
    return found;
  }

  #expect(character: string): void {
    if (!this.#take(character)) throw malformed();
  }
}

export function checkNesting(depth: number): void {
  if (depth > LIMITS.nesting) throw new InputError(`it nests past the limit of ${LIMITS.nesting} levels`);
}

export function malformed(): InputError {
  return new InputError('it has a malformed signature');
}

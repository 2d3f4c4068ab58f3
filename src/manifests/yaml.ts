import {
  type Alias,
  type CST,
  Composer,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type ParsedNode,
  Parser,
  type Scalar,
  type YAMLMap,
} from 'yaml';
import { isObject, type JsonObject } from '../support/json.js';
import { MIB } from '../support/text-file.js';
import { LIMITS } from './limits.js';
import { plainScalar } from './scalars.js';

export type Path = readonly PropertyKey[];

/** A fault at an offset in a document's text. */
export class SyntaxFault extends Error {
  readonly offset: number;

  constructor(message: string, offset: number) {
    super(message);
    this.offset = offset;
  }
}

export function tooDeep(offset: number): SyntaxFault {
  return new SyntaxFault(`this nests deeper than the limit of ${LIMITS.nesting} levels`, offset);
}

/** The tree of one document, with every scalar still text. */
export function parseTree(text: string): ParsedNode | null {
  if (text.length > LIMITS.yamlDocumentMib * MIB) {
    throw new SyntaxFault(
      `the document is over the limit of ${LIMITS.yamlDocumentMib} MiB; split it with ---, or use JSON`,
      0,
    );
  }
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, resolveKnownTags: false });
  const [document, another] = composer.compose(tokensOf(text), true, text.length);
  const error = document?.errors[0];
  if (error)
    throw new SyntaxFault(
      error.message.replace(/^\w(?=[a-z])/, (first) => first.toLowerCase()),
      error.pos[0],
    );
  if (another) throw new SyntaxFault('kubectl would ignore all that follows "..."; put --- here', another.range[0]);
  return document?.contents ?? null;
}

/** Watches the depth while parsing, since building the tree recurses. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and the scalar in hand.
    if (parser.stack.length > LIMITS.nesting + 2) throw tooDeep(parser.offset);
  }
  yield* parser.end();
}

/** Where a field is written, or else the nearest of its parents that is. */
export function offsetOf(node: unknown, [step, ...rest]: Path): number | undefined {
  if (isSeq<ParsedNode>(node) && typeof step === 'number') {
    return offsetOf(node.items[step], rest) ?? node.items[step]?.range[0];
  }
  if (!isMap<ParsedNode>(node)) return undefined;
  const pair = node.items.findLast(({ key }) => isScalar(key) && key.value === step);
  return pair && (offsetOf(pair.value, rest) ?? pair.key.range[0]);
}

interface Anchored {
  readonly value: unknown;
  /** Roughly the length of the value as JSON. */
  readonly size: number;
  readonly height: number;
}

/** Turns the trees of one file into the JSON that kubectl would send, within the limits on aliases and nesting. */
export class KubectlReader {
  /** Keys of the latest document that were given twice. The last value counts. */
  repeatedKeys: { readonly key: string; readonly offset: number }[] = [];
  readonly #anchors = new Map<string, Anchored>();
  #size = 0;
  #aliasedSize = 0;
  #deepest = 0;

  read(tree: ParsedNode | null): unknown {
    this.#anchors.clear();
    this.repeatedKeys = [];
    return this.#value(tree, 0);
  }

  #value(node: ParsedNode | null, depth: number): unknown {
    if (node === null) return null;
    if (isAlias(node)) return this.#aliased(node, depth);
    const [sizeBefore, deepestBefore] = [this.#size, this.#deepest];
    this.#deepest = depth;
    this.#size += isScalar(node) ? node.source.length + 3 : 3;
    const value = this.#content(node, depth);
    if (node.anchor)
      this.#anchors.set(node.anchor, { value, size: this.#size - sizeBefore, height: this.#deepest - depth });
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return value;
  }

  #content(node: Exclude<ParsedNode, Alias.Parsed>, depth: number): unknown {
    if (isScalar(node)) return scalarOf(node);
    return isMap(node) ? this.#object(node, depth + 1) : node.items.map((item) => this.#value(item, depth + 1));
  }

  #aliased({ source, range: [offset] }: Alias.Parsed, depth: number): unknown {
    const anchored = this.#anchors.get(source);
    if (!anchored)
      throw new SyntaxFault('this alias has no finished anchor before it; if it is text, quote it', offset);
    this.#size += anchored.size;
    this.#aliasedSize += anchored.size;
    this.#deepest = Math.max(this.#deepest, depth + anchored.height);
    if (depth + anchored.height > LIMITS.nesting) throw tooDeep(offset);
    if (this.#aliasedSize > LIMITS.aliasMib * MIB) {
      throw new SyntaxFault(`the aliases of this file expand past the limit of ${LIMITS.aliasMib} MiB`, offset);
    }
    return anchored.value;
  }

  #object({ items }: YAMLMap.Parsed, depth: number): JsonObject {
    const members = new Map<string, unknown>();
    const written = new Set<string>();
    for (const { key: keyNode, value: valueNode } of items) {
      const [key, value, offset] = [this.#value(keyNode, depth), this.#value(valueNode, depth), keyNode.range[0]];
      if (key === '<<' && isScalar(keyNode) && keyNode.type === 'PLAIN') {
        // Unlike YAML's own rule, kubectl lets a merge override the keys above it.
        for (const [name, merged] of mergedEntries(value, offset)) members.set(name, merged);
        continue;
      }
      const name = keyOf(key, offset);
      if (written.has(name)) this.repeatedKeys.push({ key: name, offset });
      written.add(name);
      members.set(name, value);
    }
    return Object.fromEntries(members);
  }
}

function mergedEntries(value: unknown, offset: number): [string, unknown][] {
  const maps: unknown[] = Array.isArray(value) ? value : [value];
  if (!maps.every(isObject)) throw new SyntaxFault('<< takes a map, or a list of maps', offset);
  return maps.toReversed().flatMap((map) => Object.entries(map));
}

function keyOf(key: unknown, offset: number): string {
  if (typeof key === 'string' || typeof key === 'number' || typeof key === 'boolean') return String(key);
  throw new SyntaxFault('a key must be text; quote it, and render any template first', offset);
}

const TAGGED_TYPES = new Map([
  ['int', 'number'],
  ['float', 'number'],
  ['bool', 'boolean'],
  ['null', 'object'],
]);

function scalarOf({ source, type, tag, range: [offset] }: Scalar.Parsed): unknown {
  const tagName = tag?.replace('tag:yaml.org,2002:', '');
  if (tagName === 'binary') return Buffer.from(source, 'base64').toString();
  const taggedType = TAGGED_TYPES.get(tagName ?? '');
  if (!taggedType && (tag !== undefined || type !== 'PLAIN')) return source;
  const value = plainScalar(source);
  if (taggedType && typeof value !== taggedType) throw new SyntaxFault('the value does not fit its tag', offset);
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new SyntaxFault(`JSON has no number ${source}; quote it`, offset);
  }
  return value;
}

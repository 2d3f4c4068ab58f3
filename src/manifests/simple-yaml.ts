import type { JsonObject } from '../support/json.js';
import { plainScalar } from './scalars.js';

// Nearly every manifest uses only maps, lists and scalars that fit on one line. This reads those many times as fast as
// the YAML parser. It judges nothing: at anything else, every mistake included, it gives up and the parser takes over.

const MAX_DEPTH = 32;
const MAX_LINE_LENGTH = 100_000;
/** YAML allows 1024. */
const MAX_KEY_LENGTH = 1000;

const UNUSUAL = /[\t\r\x7f-\x9f\u2028\u2029\ufeff]|^\.\.\./m;
const START = /^---(?: +#.*| *)$/;

// Each of these matches at a given position.
const QUOTED = /"[^"\\]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\]*)*"|'[^']*(?:''[^']*)*'/y;
const KEY = /[\w$/.\u00a1-\uffff][^ :#'"{}[\],]*(?=:(?: |$))/y;
const PLAIN = /(?:[^-?:,[\]{}#&*!|>'"%@` ]|-(?=[\w.]))(?:[^ :]|:(?=[^ ])| +(?=[^ #:]))*/y;
const PLAIN_IN_FLOW = /(?:[^-?:,[\]{}#&*!|>'"%@` ]|-(?=[\w.]))(?:[^ :,[\]{}]|:(?=[\w/])| +(?=[^ #:,[\]{}]))*/y;

/** What follows the last character of a line. */
const END = '\n';
const NOT_SIMPLE = new Error('not simple YAML');

/** The value of a document as kubectl reads it, or undefined when it takes the YAML parser to tell. */
export function readSimpleYaml(text: string): unknown {
  if (UNUSUAL.test(text)) return undefined;
  try {
    return new SimpleReader(text).document();
  } catch (error) {
    if (error === NOT_SIMPLE) return undefined;
    throw error;
  }
}

class SimpleReader {
  readonly #lines: readonly string[];
  #next: number;
  #line = '';
  /** Where reading goes on in the line. At the start of an entry, that is its indentation; after the last line, -1. */
  #column = -1;

  constructor(text: string) {
    this.#lines = text.split('\n');
    this.#next = START.test(this.#lines[0] ?? '') ? 1 : 0;
  }

  document(): unknown {
    this.#advance();
    if (this.#column < 0) return null;
    const value = this.#block(0);
    if (this.#column >= 0) throw NOT_SIMPLE;
    return value;
  }

  #block(depth: number): unknown {
    if (depth > MAX_DEPTH) throw NOT_SIMPLE;
    return this.#isAtDash() ? this.#list(depth + 1) : this.#map(depth + 1);
  }

  #list(depth: number): unknown[] {
    const indent = this.#column;
    const items: unknown[] = [];
    while (this.#column === indent && this.#isAtDash()) {
      this.#column++;
      if (this.#isAtEnd()) items.push(this.#below(indent, depth));
      else items.push(this.#isAtDash() || this.#isAtKey() ? this.#block(depth) : this.#restOfLine(depth));
    }
    if (this.#column > indent) throw NOT_SIMPLE;
    return items;
  }

  #map(depth: number): JsonObject {
    const indent = this.#column;
    const map: JsonObject = {};
    while (this.#column === indent) {
      const key = this.#key(map);
      if (!this.#isAtEnd()) map[key] = this.#restOfLine(depth);
      // A list may stand as far left as its key.
      else
        map[key] =
          this.#below(indent, depth) ?? (this.#column === indent && this.#isAtDash() ? this.#block(depth) : null);
    }
    if (this.#column > indent) throw NOT_SIMPLE;
    return map;
  }

  /** What is indented under an entry whose own line has ended. */
  #below(indent: number, depth: number): unknown {
    this.#advance();
    return this.#column > indent ? this.#block(depth) : null;
  }

  #restOfLine(depth: number): unknown {
    const value = this.#inline(PLAIN, depth);
    if (!this.#isAtEnd()) throw NOT_SIMPLE;
    this.#advance();
    return value;
  }

  #inline(plain: RegExp, depth: number): unknown {
    const opening = this.#at(this.#column);
    if (opening !== '[' && opening !== '{') return this.#scalar(plain);
    if (depth > MAX_DEPTH) throw NOT_SIMPLE;
    if (opening === '[') {
      const items: unknown[] = [];
      this.#eachInFlow(']', () => items.push(this.#inline(PLAIN_IN_FLOW, depth + 1)));
      return items;
    }
    const map: JsonObject = {};
    this.#eachInFlow('}', () => {
      const key = this.#key(map);
      this.#skipSpaces();
      map[key] = this.#inline(PLAIN_IN_FLOW, depth + 1);
    });
    return map;
  }

  #eachInFlow(closing: string, readItem: () => void): void {
    this.#column++;
    for (let isFirst = true; this.#skipSpaces() !== closing; isFirst = false) {
      if (!isFirst && this.#at(this.#column++) !== ',') throw NOT_SIMPLE;
      this.#skipSpaces();
      readItem();
    }
    this.#column++;
  }

  /** Reads a key that is new to the map, and its colon. */
  #key(map: JsonObject): string {
    const start = this.#column;
    const value = this.#scalar(KEY);
    const key = String(value);
    if (value === null || this.#column - start > MAX_KEY_LENGTH || !this.#isColonAt(this.#column++)) throw NOT_SIMPLE;
    // That also leaves `__proto__` to the parser.
    if (key in map) throw NOT_SIMPLE;
    return key;
  }

  #scalar(plain: RegExp): string | number | boolean | null {
    const [start, end] = [this.#column, this.#endOfScalar(plain)];
    if (end < 0) throw NOT_SIMPLE;
    this.#column = end;
    const source = this.#line.slice(start, end);
    if (source.startsWith('"')) return source.includes('\\') ? (JSON.parse(source) as string) : source.slice(1, -1);
    if (source.startsWith("'")) return source.slice(1, -1).replaceAll("''", "'");
    const value = plainScalar(source);
    if (typeof value === 'number' && !Number.isFinite(value)) throw NOT_SIMPLE;
    return value;
  }

  /** -1 when no scalar starts here. */
  #endOfScalar(plain: RegExp): number {
    const first = this.#at(this.#column);
    const pattern = first === '"' || first === "'" ? QUOTED : plain;
    pattern.lastIndex = this.#column;
    return pattern.test(this.#line) ? pattern.lastIndex : -1;
  }

  #isAtKey(): boolean {
    return this.#isColonAt(this.#endOfScalar(KEY));
  }

  #isColonAt(column: number): boolean {
    return this.#at(column) === ':' && this.#isGapAt(column + 1);
  }

  #isAtDash(): boolean {
    return this.#at(this.#column) === '-' && this.#isGapAt(this.#column + 1);
  }

  #isGapAt(column: number): boolean {
    return this.#at(column) === ' ' || this.#at(column) === END;
  }

  /** Skips spaces, and says whether only a comment, or nothing, is left of the line. */
  #isAtEnd(): boolean {
    const next = this.#skipSpaces();
    return next === END || (next === '#' && this.#at(this.#column - 1) === ' ');
  }

  /** Gives the character after them. */
  #skipSpaces(): string {
    while (this.#at(this.#column) === ' ') this.#column++;
    return this.#at(this.#column);
  }

  /** Goes to the first character of the next line that has content. */
  #advance(): void {
    while (this.#next < this.#lines.length) {
      this.#line = this.#lines[this.#next++] ?? '';
      this.#column = 0;
      const first = this.#skipSpaces();
      if (first === END || first === '#') continue;
      if (this.#line.length > MAX_LINE_LENGTH) throw NOT_SIMPLE;
      return;
    }
    this.#line = '';
    this.#column = -1;
  }

  /** Reading past the end of a string would have V8 throw away its optimised code. */
  #at(column: number): string {
    return column >= 0 && column < this.#line.length ? this.#line.charAt(column) : END;
  }
}

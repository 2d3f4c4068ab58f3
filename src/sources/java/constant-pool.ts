import { InputError } from '../../support/errors.js';

/** Reads the big-endian numbers of a class file, one after another. */
export class Cursor {
  readonly bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  /** Passes over some bytes, and returns where they start. */
  skip(length: number): number {
    if (this.#at + length > this.bytes.length) throw new InputError('it is cut short');
    return (this.#at += length) - length;
  }

  u1(): number {
    return this.bytes.readUInt8(this.skip(1));
  }

  u2(): number {
    return this.bytes.readUInt16BE(this.skip(2));
  }

  u4(): number {
    return this.bytes.readUInt32BE(this.skip(4));
  }

  /** A count, and that many items. */
  list<T>(read: () => T): T[] {
    const items: T[] = [];
    for (let count = this.u2(); count > 0; count--) items.push(read());
    return items;
  }
}

const [TEXT, INT, FLOAT, LONG, DOUBLE, CLASS] = [1, 3, 4, 5, 6, 7] as const;

/** The size of each kind of constant but text, by its tag (JVM specification, 4.4). */
const SIZES = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

/** Notes where each constant is, and decodes one only when asked: most serve the code, which we never read. */
export class ConstantPool {
  readonly #bytes: Buffer;
  /** Of each constant's tag. */
  readonly #offsets: (number | undefined)[] = [undefined];
  readonly #texts = new Map<number, string>();

  constructor(cursor: Cursor) {
    this.#bytes = cursor.bytes;
    for (const count = cursor.u2(); this.#offsets.length < count; ) {
      this.#offsets.push(cursor.skip(0));
      const tag = cursor.u1();
      if (tag !== TEXT && !SIZES[tag]) throw new InputError(`it has a constant of the unknown kind ${tag}`);
      cursor.skip(tag === TEXT ? cursor.u2() : (SIZES[tag] ?? 0));
      if (tag === LONG || tag === DOUBLE) this.#offsets.push(undefined);
    }
  }

  text(index: number): string {
    let text = this.#texts.get(index);
    if (text === undefined) {
      const start = this.#find(index, TEXT) + 2;
      text = decodeModifiedUtf8(this.#bytes.toString('latin1', start, start + this.#bytes.readUInt16BE(start - 2)));
      this.#texts.set(index, text);
    }
    return text;
  }

  /** With slashes, as the file has it. */
  className(index: number): string {
    return this.text(this.#bytes.readUInt16BE(this.#find(index, CLASS)));
  }

  int(index: number): number {
    return this.#bytes.readInt32BE(this.#find(index, INT));
  }

  long(index: number): bigint {
    return this.#bytes.readBigInt64BE(this.#find(index, LONG));
  }

  float(index: number): number {
    return this.#bytes.readFloatBE(this.#find(index, FLOAT));
  }

  double(index: number): number {
    return this.#bytes.readDoubleBE(this.#find(index, DOUBLE));
  }

  #find(index: number, tag: number): number {
    const offset = this.#offsets[index];
    if (offset === undefined || this.#bytes[offset] !== tag)
      throw new InputError('it refers to a constant that it lacks');
    return offset + 1;
  }
}

/** Unlike UTF-8, it gives NUL two bytes, and each half of a surrogate pair three. */
function decodeModifiedUtf8(bytes: string): string {
  return bytes.replace(/[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\xff]/g, (sequence) => {
    if (sequence.length === 1) throw new InputError('it has malformed text');
    let unit = sequence.charCodeAt(0) & 0x1f;
    for (let at = 1; at < sequence.length; at++) unit = (unit << 6) | (sequence.charCodeAt(at) & 0x3f);
    return String.fromCharCode(unit);
  });
}

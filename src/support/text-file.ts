import { isUtf8 } from 'node:buffer';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { InputError, messageOf } from './errors.js';

export const MIB = 2 ** 20;
export const STANDARD_INPUT = '-';

export interface TextFile {
  /** As shown in messages. */
  readonly name: string;
  /** Without a byte-order mark, and with `\n` for every line break. */
  readonly text: string;
  /** Some bytes were not text in the file's encoding, and stand as U+FFFD. */
  readonly garbled: boolean;
}

/** Reads a file or standard input as UTF-8 or UTF-16, giving up as soon as it passes the limit. */
export async function readTextFile(path: string, maxMib: number): Promise<TextFile> {
  const name = path === STANDARD_INPUT ? '<stdin>' : path;
  const checkSize = (bytes: number): void => {
    if (bytes > maxMib * MIB) throw new Error(`it is over the limit of ${maxMib} MiB; split it`);
  };
  try {
    const stats = path === STANDARD_INPUT ? undefined : statSync(path);
    // A stream takes several turns of the event loop, which for a small file is most of the time.
    if (stats?.isFile() && stats.size > 0) {
      checkSize(stats.size);
      return { name, ...decodeText(readFileSync(path)) };
    }
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of (stats ? createReadStream(path) : process.stdin) as AsyncIterable<Buffer>) {
      checkSize((size += chunk.length));
      chunks.push(chunk);
    }
    return { name, ...decodeText(Buffer.concat(chunks)) };
  } catch (error) {
    throw fileError('read', name, error);
  }
}

export function fileError(verb: 'read' | 'write', path: string, error: unknown): InputError {
  const errno = error instanceof Error && 'errno' in error ? Number(error.errno) : 0;
  return new InputError(`cannot ${verb} ${path}: ${getSystemErrorMap().get(errno)?.[1] ?? messageOf(error)}`);
}

export function decodeText(bytes: Buffer): Omit<TextFile, 'name'> {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-8') return { text: tidied(bytes.toString()), garbled: !isUtf8(bytes) };
  try {
    return { text: tidied(new TextDecoder(encoding, { fatal: true }).decode(bytes)), garbled: false };
  } catch {
    return { text: tidied(new TextDecoder(encoding).decode(bytes)), garbled: true };
  }
}

function tidied(text: string): string {
  // Joining files leaves a mark at the start of each.
  const unmarked = text.includes('\ufeff') ? text.replace(/^\ufeff+/gm, '') : text;
  return unmarked.includes('\r') ? unmarked.replace(/\r\n?/g, '\n') : unmarked;
}

/** UTF-16 shows by its mark, or by the zero byte of an ASCII first character. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : 'utf-8';
}

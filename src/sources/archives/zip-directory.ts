import { InputError } from '../../support/errors.js';
import { LIMITS } from '../limits.js';

// fflate expands the entries. Its own directory reader would walk the whole list for each class that we look up, and
// gives no checksums.

export interface ZipEntry {
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  readonly packedSize: number;
  readonly size: number;
  /** Of its local header. */
  readonly offset: number;
}

const END = Buffer.from('PK\x05\x06', 'latin1');
const END_64 = Buffer.from('PK\x06\x06', 'latin1');
const LOCATOR_64 = 0x07064b50;
const DIRECTORY_HEADER = 0x02014b50;
const LOCAL_HEADER = 0x04034b50;
const IN_ZIP64_FIELD = 0xffffffff;

/** The files of a zip. A read past the end throws a `RangeError`. */
export function readDirectory(zip: Buffer): Map<string, ZipEntry> {
  const { start, end, shift } = locateDirectory(zip);
  const entries = new Map<string, ZipEntry>();
  for (let at = start, count = 1; at < end; count++) {
    if (count > LIMITS.entriesInJar) throw new InputError(`it is over the limit of ${LIMITS.entriesInJar} entries`);
    if (zip.readUInt32LE(at) !== DIRECTORY_HEADER) throw new RangeError();
    const extra = at + 46 + zip.readUInt16LE(at + 28);
    const comment = extra + zip.readUInt16LE(at + 30);
    const narrow = [zip.readUInt32LE(at + 24), zip.readUInt32LE(at + 20), zip.readUInt32LE(at + 42)];
    const [size = 0, packedSize = 0, offset = 0] = narrow.includes(IN_ZIP64_FIELD)
      ? widen(narrow, zip.subarray(extra, comment))
      : narrow;
    const name = zip.toString('utf8', at + 46, extra);
    const [flags, method, crc] = [zip.readUInt16LE(at + 8), zip.readUInt16LE(at + 10), zip.readUInt32LE(at + 16)];
    if (!name.endsWith('/')) entries.set(name, { flags, method, crc, packedSize, size, offset: offset + shift });
    at = comment + zip.readUInt16LE(at + 32);
  }
  return entries;
}

/** The bytes of an entry as the zip holds them. */
export function packedBytes(zip: Buffer, { offset, packedSize }: ZipEntry): Buffer {
  if (zip.readUInt32LE(offset) !== LOCAL_HEADER) throw new RangeError();
  const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
  return zip.subarray(start, start + packedSize);
}

/** `shift` is the length of what stands before the zip, such as Spring Boot's launch script. */
function locateDirectory(zip: Buffer): { start: number; end: number; shift: number } {
  let end = zip.lastIndexOf(END);
  // In a jar that is cut short, the last mark may be that of a jar inside it.
  if (end < 0 || end + 22 + zip.readUInt16LE(end + 20) !== zip.length)
    throw new InputError('it is not a jar, or its end is missing');
  let size = zip.readUInt32LE(end + 12);
  let statedStart = zip.readUInt32LE(end + 16);
  if (end >= 20 && zip.readUInt32LE(end - 20) === LOCATOR_64) {
    end = zip.lastIndexOf(END_64, end);
    size = Number(zip.readBigUInt64LE(end + 40));
    statedStart = Number(zip.readBigUInt64LE(end + 48));
  }
  return { start: end - size, end, shift: end - size - statedStart };
}

/** Zip64 keeps the numbers that do not fit in an extra field, in the same order. */
function widen(numbers: readonly number[], extra: Buffer): number[] {
  let at = 0;
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return numbers.map((number) => (number === IN_ZIP64_FIELD ? Number(extra.readBigUInt64LE((at += 8))) : number));
}

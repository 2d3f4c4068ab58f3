import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { Inflate, inflateSync } from 'fflate';
import { InputError } from '../../support/errors.js';
import { inMib, LIMITS } from '../limits.js';
import type { Archive } from './archive.js';
import { packedBytes, readDirectory, type ZipEntry } from './zip-directory.js';

const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED = 1;

/** Deflate expands a thousandfold at most, so a piece of this size is always quick, whatever size its entry claims. */
const PIECE = 16 * 1024;

/** Lists a jar, and expands and checks each file only when it is read. Jars within a jar share its `expanded`. */
export function openJar(label: string, zip: Buffer, expanded = { bytes: 0 }): Archive {
  const entries = explained(label, () => readDirectory(zip));

  const extract = (name: string, limit: number): Buffer =>
    explained(`${label}!/${name}`, () => {
      const entry = entries.get(name);
      if (!entry) throw new InputError('there is no such file');
      if (entry.size > limit) throw new InputError(`it is over the limit of ${inMib(limit)}`);
      if ((expanded.bytes += entry.size) > LIMITS.expandedBytes)
        throw new InputError(`its jar expands past the limit of ${inMib(LIMITS.expandedBytes)}`);
      const bytes = expand(packedBytes(zip, entry), entry);
      if (bytes.length !== entry.size || crc32(bytes) !== entry.crc) throw new RangeError();
      return bytes;
    });

  return {
    label,
    jarName: basename(label),
    names: new Set(entries.keys()),
    read: (name) => extract(name, LIMITS.fileBytes),
    openJar: (name) => openJar(`${label}!/${name}`, extract(name, LIMITS.jarBytes), expanded),
  };
}

function expand(packed: Buffer, { flags, method, size }: ZipEntry): Buffer {
  if (flags & ENCRYPTED) throw new InputError('it is encrypted');
  if (method === STORED) return packed;
  if (method !== DEFLATED) throw new InputError(`it is packed with method ${method}, which Java does not read`);

  const bytes = Buffer.alloc(size);
  if (packed.length <= PIECE) {
    inflateSync(packed, { out: bytes });
    return bytes;
  }
  let length = 0;
  const inflater = new Inflate((chunk) => {
    // Throws as soon as the entry is longer than it claims.
    bytes.set(chunk, length);
    length += chunk.length;
  });
  for (let at = 0; at < packed.length; at += PIECE)
    inflater.push(packed.subarray(at, at + PIECE), at + PIECE >= packed.length);
  return bytes;
}

function explained<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const reason = error instanceof InputError ? error.message : 'it is damaged; build or download the jar again';
    throw new InputError(`cannot read ${place}: ${reason}`);
  }
}

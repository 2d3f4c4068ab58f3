import { mkdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { expandClassPath, openArchive } from '../../src/sources/archives/disk.js';
import { openJar } from '../../src/sources/archives/jar.js';
import { InputError } from '../../src/support/errors.js';
import { folderWith } from '../support/command.js';
import { holds } from '../support/properties.js';
import { saved, zipOf } from './jars.js';

const MIB = 2 ** 20;
/** The second does not shrink, so it is expanded piece by piece. */
const FILES = {
  'a/small.txt': Buffer.from('small '.repeat(50)),
  'a/größer.bin': Buffer.from(fc.sample(fc.noBias(fc.nat(255)), { numRuns: 20_000, seed: 1 })),
};
const contents = (zip: Buffer) => {
  const jar = openJar('x.jar', zip);
  return Object.fromEntries([...jar.names].map((name) => [name, jar.read(name)]));
};

/** A zip of one file, with a field of its directory entry changed. */
function claiming(content: Uint8Array, field: 'flags' | 'method' | 'size', value: number) {
  const zip = Buffer.from(zipSync({ file: content }, { level: 1 }));
  const [offset, length] = { flags: [8, 2], method: [10, 2], size: [24, 4] }[field];
  zip.writeUIntLE(value, zip.lastIndexOf('PK\x01\x02') + offset, length);
  return zip;
}

/** Replaces the end of a zip by the records of Zip64, with its directory that many times over. */
function asZip64(zip: Buffer, times = 1) {
  const end = zip.subarray(-22);
  const start = end.readUInt32LE(16);
  const directory = Buffer.concat(Array(times).fill(zip.subarray(start, -22)));
  const [record, locator] = [Buffer.alloc(56), Buffer.alloc(20)];
  record.write('PK\x06\x06');
  record.writeBigUInt64LE(BigInt(directory.length), 40);
  record.writeBigUInt64LE(BigInt(start), 48);
  locator.write('PK\x06\x07');
  return Buffer.concat([zip.subarray(0, start), directory, record, locator, Buffer.from(end).fill(0xff, 8, 20)]);
}

describe('a jar', () => {
  const zip = zipOf(FILES);

  it('is read behind a launch script, with a comment, and as Zip64', () => {
    const commented = Buffer.concat([zip, Buffer.from('built')]);
    commented.writeUInt16LE(5, zip.length - 2);
    const script = Buffer.from('#!/bin/sh\nexec java -jar "$0"\n');
    for (const variant of [zip, Buffer.concat([script, zip]), commented, asZip64(zip)])
      expect(contents(variant)).toEqual(FILES);
  });

  it('never gives other content than was packed, whatever byte is damaged', () => {
    const packed = Object.values(FILES);
    const place = fc.noBias(
      fc.oneof(fc.nat(zip.length - 1), fc.nat(200), fc.integer({ min: zip.length - 250, max: zip.length - 1 })),
    );
    let refused = 0;
    holds(
      fc.property(place, fc.integer({ min: 1, max: 255 }), (at, flipped) => {
        const damaged = Buffer.from(zip);
        damaged[at] ^= flipped;
        try {
          // The name of a folder may have become that of an empty file.
          for (const content of Object.values(contents(damaged)))
            expect(content.length === 0 || packed.some((each) => each.equals(content))).toBe(true);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          refused++;
        }
      }),
    );
    expect(refused).toBeGreaterThan(150);
  });

  it.each([
    ['empty', Buffer.alloc(0), 'cannot read x.jar: it is not a jar, or its end is missing'],
    ['a page of HTML', Buffer.from('<html>404</html>'), 'it is not a jar'],
    ['cut short after a jar inside it', zipOf({ 'inner.jar': zip }).subarray(0, -30), 'its end is missing'],
    ['encrypted', claiming(Buffer.from('a'), 'flags', 1), 'cannot read x.jar!/file: it is encrypted'],
    ['packed with bzip2', claiming(Buffer.from('a'), 'method', 12), 'method 12'],
    [
      'too large in one file',
      claiming(Buffer.from('a'), 'size', 16 * MIB + 1),
      'x.jar!/file: it is over the limit of 16 MiB',
    ],
    ['larger than it claims', claiming(Buffer.alloc(20 * MIB), 'size', 100), 'x.jar!/file: it is damaged'],
    ['of too many entries', asZip64(zipOf({ a: '' }), 500_001), 'over the limit of 500000 entries'],
  ])('is refused when it is %s', (_, bytes, message) => {
    expect(() => contents(bytes)).toThrow(message);
  });

  it('shares one limit on expansion with the jars inside it', () => {
    const outer = openJar('x.jar', zipOf({ 'inner.jar': zip }), { bytes: 1024 * MIB - zip.length - 1000 });
    const inner = outer.openJar('inner.jar');
    expect(inner.read('a/small.txt')).toEqual(FILES['a/small.txt']);
    expect(() => inner.read('a/größer.bin')).toThrow(
      'x.jar!/inner.jar!/a/größer.bin: its jar expands past the limit of 1024 MiB',
    );
  });

  it('is refused unread when it is too large, on disk or inside another', () => {
    const path = saved('huge.jar', zip);
    truncateSync(path, 512 * MIB + 1);
    expect(() => openArchive(path)).toThrow('huge.jar: it is over the limit of 512 MiB');
    expect(() => openJar('x.jar', claiming(zip, 'size', 600 * MIB)).openJar('file')).toThrow(
      'over the limit of 512 MiB',
    );
  });
});

it('reads a folder and a module of the JDK like a jar', () => {
  expect([...openArchive(folderWith(FILES)).names]).toEqual(Object.keys(FILES).sort());
  const module = saved(
    'java.desktop.jmod',
    Buffer.concat([Buffer.from('JM\x01\0'), zipOf({ 'classes/a/B.class': 'b' })]),
  );
  expect(String(openArchive(module).read('a/B.class'))).toBe('b');
});

it('expands lib/* as java does', () => {
  const lib = folderWith({ 'b.jar': '', 'a.JAR': '', 'notes.txt': '' });
  mkdirSync(join(lib, 'deeper'));
  expect(expandClassPath(['classes', 'bom.pom', join(lib, '*')])).toEqual([
    'classes',
    join(lib, 'a.JAR'),
    join(lib, 'b.jar'),
  ]);
  expect(() => expandClassPath([join(lib, 'absent', '*')])).toThrow('no such file or directory');
});

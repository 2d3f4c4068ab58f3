import { delimiter } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Archive } from '../../src/sources/archives/archive.js';
import { describeInterface } from '../../src/sources/definition/describe.js';
import { ACCESS, type ClassFile, readClassFile } from '../../src/sources/java/class-file.js';
import { ClassPath, classNamesIn } from '../../src/sources/java/class-path.js';
import { javaClassOf } from '../../src/sources/java/java-class.js';
import { InputError } from '../../src/support/errors.js';
import { holds } from '../support/properties.js';
import { lacks } from '../testbed/part.js';
import { filesOf } from './jars.js';
import { interfaces } from './parts.js';

/** True if it went through. Any error but an `InputError` is a fault of the reader. */
function survives(read: () => unknown) {
  try {
    read();
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

describe.skipIf(lacks(interfaces))('the class reader', () => {
  let files: Record<string, Uint8Array>;
  beforeAll(async () => void (files = filesOf((await interfaces.install()).split(delimiter)[0], /^awkward\//)));

  function archiveWith(changed: Record<string, Buffer>): Archive {
    const read = (name: string) => changed[name] ?? Buffer.from(files[name]);
    return {
      label: 'classes',
      names: new Set([...Object.keys(files), ...Object.keys(changed)]),
      read,
      openJar: () => expect.fail(),
    };
  }

  it('describes a class with any bytes changed, or refuses it in words', () => {
    const edit = fc.record({
      at: fc.noBias(fc.nat(100_000)),
      removed: fc.constantFrom(1, 1, 1, 1, 0, 2, 8),
      byte: fc.oneof(fc.nat(40), fc.nat(255), fc.constantFrom(...Buffer.from('\xff[<>;:.LT*+-()@', 'latin1'))),
    });
    const outcomes = { described: 0, refused: 0 };
    holds(
      fc.property(
        fc.noBias(fc.constantFrom(...Object.keys(files))),
        fc.array(edit, { minLength: 1, maxLength: 3 }),
        (file, edits) => {
          const bytes = [...files[file]];
          for (const { at, removed, byte } of edits) bytes.splice(at % bytes.length, removed, byte);
          const classes = new ClassPath([archiveWith({ [file]: Buffer.from(bytes) })]);
          const name = file.slice(0, -'.class'.length).replaceAll('/', '.');
          // An interface whose one method returns the class, so that its fields are walked too.
          const methods = [[ACCESS.public, 'get', `()L${name};`.replaceAll('.', '/')]] as const;
          const user = javaClassOf({
            access: ACCESS.interface,
            name: 'User',
            signature: 'Ljava/lang/Object;',
            methods,
          });
          const both = () =>
            [user, classes.get(name, [])].map((type) => describeInterface(type, classes, () => undefined));
          outcomes[survives(both) ? 'described' : 'refused']++;
        },
      ),
      5000,
    );
    expect(outcomes.described).toBeGreaterThan(250);
    expect(outcomes.refused).toBeGreaterThan(250);
  });

  it('refuses a class that is cut short anywhere', () => {
    const bytes = Buffer.from(files['awkward/More$Values.class']);
    expect([...bytes.keys()].filter((length) => survives(() => readClassFile(bytes.subarray(0, length))))).toEqual([]);
  });

  it('reads a class of a version that does not exist yet', () => {
    const bytes = Buffer.from(files['awkward/More$Tree.class']);
    bytes.writeUInt16BE(200, 6);
    expect(javaClassOf(readClassFile(bytes)).fields.map(({ name }) => name)).toEqual(['parent', 'children', 'links']);
  });

  it('names the file that is no class, or is in the wrong folder', () => {
    const tree = Buffer.from(files['awkward/More$Tree.class']);
    const archive = archiveWith({
      'a/Text.class': Buffer.from('public class'),
      'main/Tree.class': tree,
      'module-info.class': tree,
    });
    expect(classNamesIn(archive)).not.toContain('module-info');
    expect(() => new ClassPath([archive]).find('a.Text')).toThrow(
      'cannot read classes/a/Text.class: it is not a class file',
    );
    expect(() => new ClassPath([archive]).find('main.Tree')).toThrow(
      'it holds awkward.More$Tree; give the folder in which the packages start',
    );
  });
});

describe('classes that no compiler writes', () => {
  const OBJECT = 'Ljava/lang/Object;';
  const made = (name: string, rest: Partial<ClassFile>) => ({
    access: ACCESS.public,
    name,
    signature: OBJECT,
    ...rest,
  });
  function describing(result: string, classes: ClassFile[], attributes = {}) {
    const service = made('Service', {
      access: ACCESS.interface,
      methods: [[ACCESS.public, 'get', `()${result}`, attributes]],
    });
    return () => describeInterface(javaClassOf(service), new ClassPath([], classes.map(javaClassOf)), () => undefined);
  }
  const lists = (depth: number) => ({
    signature: `()${'Ljava/util/List<'.repeat(depth)}${OBJECT}${'>;'.repeat(depth)}`,
  });
  const chain = (length: number, field = (next: string) => ({ descriptor: next, signature: next })) =>
    Array.from({ length }, (_, index) => {
      const { descriptor, signature } = field(index + 1 < length ? `LC${index + 1};` : OBJECT);
      return made(`C${index}`, { fields: [[0, 'next', descriptor, { signature }]] });
    });

  it('are read up to each limit', () => {
    expect(describing('Ljava/util/List;', [], lists(100))().types).toHaveLength(101);
    expect(describing('LC0;', chain(499))().types).toHaveLength(500);
  });

  it.each([
    ['type arguments', describing('Ljava/util/List;', [], lists(101)), 'nests past the limit of 100 levels'],
    ['arrays', describing(`${'['.repeat(60_000)}I`, []), 'nests past the limit of 100 levels'],
    ['fields', describing('LC0;', chain(500)), 'more than the limit of 500 types'],
    [
      'fields within lists',
      describing(
        'LC0;',
        chain(400, (next) => ({
          descriptor: 'Ljava/util/List;',
          signature: `${'Ljava/util/List<'.repeat(90)}${next}${'>;'.repeat(90)}`,
        })),
      ),
      'more than the limit of 500 types',
    ],
    [
      'supertypes',
      describing('LA;', [made('A', { signature: 'LB;' }), made('B', { signature: 'LA;' })]),
      'form a circle',
    ],
  ])('are refused when %s go on too far', (_, attempt, message) => {
    expect(attempt).toThrow(message);
  });

  it('are refused when the default of an annotation holds that annotation', () => {
    const annotation = { type: 'Loop', members: [] };
    const defaultValue = { kind: 'array', value: [{ kind: 'annotation', value: annotation }] } as const;
    const loop = made('Loop', {
      access: ACCESS.annotation,
      methods: [[ACCESS.public, 'value', '()[LLoop;', { defaultValue }]],
    });
    expect(describing('V', [loop], { annotations: [annotation] })).toThrow('expand too far');
  });
});

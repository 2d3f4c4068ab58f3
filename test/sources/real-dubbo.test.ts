import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { formatDefinition } from '../../src/dubbo/definition.js';
import { normalizeRecord } from '../../src/dubbo/equality.js';
import { mergeDefinition } from '../../src/dubbo/merge.js';
import { definitionOf } from '../../src/sources/definition/describe.js';
import { readSources } from '../../src/sources/read-sources.js';
import { compareServices } from '../../src/tasks/breaking/compare.js';
import { SERIALIZATIONS } from '../../src/tasks/breaking/rules.js';
import { readSide, sideOfRecords } from '../../src/tasks/breaking/sides.js';
import { jvmFlags } from '../testbed/dubbo.js';
import { lacks } from '../testbed/part.js';
import { run, scratchFolder } from '../testbed/process.js';
import { filesOf, saved } from './jars.js';
import { interfaces, libraryOf, PUBLIC_JARS, protoFolder, protoStubs } from './parts.js';

const ID = { kind: 'definition', interfaceName: 'any', side: 'provider', application: 'any' } as const;
const publicNames = PUBLIC_JARS.map((coordinates) => coordinates.split(':').slice(1).join('-'));

describe.skipIf(lacks(interfaces, protoStubs))("beside Dubbo 3.3.7's own builder", () => {
  const jars: Record<string, string> = {};
  /** By jar. */
  const classPaths: Record<string, string[]> = {};
  const answers: { jar: string; name: string; jdk: number; answer: { definition?: object; failure?: string } }[] = [];

  async function askDubbo(described: string[], classPath: string[]) {
    const file = join(scratchFolder('answers'), 'answers.jsonl');
    const all = [jars.awkward, jars.stubs, ...classPath].join(delimiter);
    await run('java', [...jvmFlags(), '-cp', all, 'oracle.Describe', file, ...described]);
    for (const line of readFileSync(file, 'utf8').trim().split('\n')) answers.push(JSON.parse(line));
    for (const jar of described) classPaths[jar] = classPath;
  }

  beforeAll(async () => {
    const [classPath, stubs] = [await interfaces.install(), await protoStubs.install()];
    const [compiled, libraries] = classPath.split(delimiter);
    // The package `gone` was there only for the compiler.
    jars.awkward = saved('awkward.jar', filesOf(compiled, /^(?!gone\/)/));
    jars.stubs = join(stubs, 'stubs.jar');
    for (const name of publicNames) jars[name] = libraryOf(classPath, name);

    await askDubbo([jars.awkward, ...publicNames.map((name) => jars[name])], [libraries]);
    await askDubbo([jars.stubs], [join(stubs, 'protobuf.jar'), libraries]);
  });

  /** `canonicalName`, `annotations`, `methods` and `types`. The JDK's own types are those of JDK 17 only there. */
  function compared(value: string) {
    const record = JSON.parse(value);
    const types = record.types.filter(
      ({ type }) => answers[0].jdk === 17 || !/^(java|jdk|sun)\.|^[a-z]+(\[])*$/.test(type),
    );
    return normalizeRecord(ID, JSON.stringify({ ...record, types, parameters: {}, codeSource: undefined }));
  }

  /** Sorts the interfaces by how we and Dubbo compare. One that differs with no warning fails the test. */
  function outcomes(jar: string) {
    const services = new Map(
      readSources([jar], { classpath: classPaths[jar] }, expect.fail).map((each) => [each.interfaceName, each]),
    );
    const found: Record<string, string[]> = {
      equal: [],
      reworded: [],
      warned: [],
      enumThrows: [],
      bothRefuse: [],
      onlyDubboRefuses: [],
    };
    for (const { name, answer } of answers.filter((each) => each.jar === jar)) {
      const warnings: string[] = [];
      const describe = () =>
        formatDefinition(definitionOf(services.get(name)!, 'any', (warning) => warnings.push(warning)));
      if (answer.failure) {
        const refused = throws(describe);
        // Reflection loads classes that no definition shows, such as exceptions.
        if (!refused) expect(answer.failure, name).toMatch(/NoClassDefFoundError|TypeNotPresentException/);
        found[refused ? 'bothRefuse' : 'onlyDubboRefuses'].push(name);
        continue;
      }
      const [ours, theirs] = [describe(), JSON.stringify(answer.definition)];
      const enumsIn = (value: string) => JSON.parse(value).types.filter(({ enums }) => enums?.length > 0).length;
      if (enumsIn(theirs) < enumsIn(ours)) {
        found.enumThrows.push(name);
        continue;
      }
      const equals = (value: string) => JSON.stringify(compared(value)) === JSON.stringify(compared(theirs));
      const merged = mergeDefinition(ID, ours, theirs);
      if (!warnings.some((warning) => warning.includes('toString')))
        expect(compared(merged), name).toEqual(compared(theirs));
      found[equals(ours) ? 'equal' : equals(merged) ? 'reworded' : 'warned'].push(name);
    }
    // Within one bucket of a hash table, the JDK prints an annotation's members in an order that varies.
    const { equal, reworded, ...others } = found;
    return { same: equal.length + reworded.length, reworded, ...others };
  }

  it('describes awkward interfaces alike, but for what only running them would tell', () => {
    const cases = (...names: string[]) => names.map((name) => `awkward.${name}`);
    const { reworded, ...found } = outcomes(jars.awkward);
    // Later JDKs print an enum in an annotation by its name, as we do.
    const byToString = answers[0].jdk === 17 ? ['Cases$RichDefaults'] : [];
    expect(found).toEqual({
      same: 33 - byToString.length,
      warned: cases('Cases$EnumWithToString', ...byToString, 'More$ConstantWithToString'),
      enumThrows: cases('Cases$EnumThatThrows'),
      bothRefuse: cases(
        'Cases$MissingField',
        'Cases$MissingParameter',
        'Cases$TwoArgumentCollection',
        'More$InnerCollection',
      ),
      onlyDubboRefuses: cases('Cases$MissingArgument', 'Cases$MissingException', 'Cases$MissingStaticField'),
    });
    if (answers[0].jdk === 17) expect(reworded).toEqual([]);
  });

  it.each([
    ['dubbo-mock-api-3.0.0', { same: 1 }],
    ['xxl-job-core-2.4.1', { same: 2 }],
    ['weixin-java-pay-4.6.0', { same: 30 }],
    ['keycloak-admin-client-26.0.12', { same: 77 }],
    ['dubbo-3.3.7', { same: 475, warned: 10, bothRefuse: 8, onlyDubboRefuses: 4 }],
  ])('describes the public interfaces of %s alike', (name, counts) => {
    const { same, ...others } = outcomes(jars[name]);
    const lengths = Object.entries(others).flatMap(([outcome, names]) =>
      names.length > 0 && outcome !== 'reworded' ? [[outcome, names.length]] : [],
    );
    expect({ same, ...Object.fromEntries(lengths) }).toEqual(counts);
  });

  it.each(['awkward', 'stubs', 'weixin-java-pay-4.6.0', 'keycloak-admin-client-26.0.12'])(
    'lets breaking find no change between %s and what Dubbo stores of it',
    async (name) => {
      const records = answers
        .filter(({ jar, answer }) => jar === jars[name] && answer.definition)
        .map(({ name, answer }) => ({ id: { ...ID, interfaceName: name }, value: JSON.stringify(answer.definition) }));
      const options = { classpath: classPaths[jars[name]], interfaces: records.map(({ id }) => id.interfaceName) };
      const { providers: after } = await readSide([jars[name]], options, expect.fail);
      const comparisons = compareServices({ before: sideOfRecords(records, {}).providers, after }, SERIALIZATIONS);
      expect(comparisons.length).toBeGreaterThan(0);
      expect(comparisons.flatMap(({ findings }) => findings.map(({ message }) => message))).toEqual([]);
    },
  );

  it('describes the classes that protoc 3 writes alike', () => {
    expect(outcomes(jars.stubs)).toMatchObject({
      same: 7,
      warned: [],
      enumThrows: [],
      bothRefuse: [],
      onlyDubboRefuses: [],
    });
  });

  it('gives for a .proto what Dubbo gives for the stub that is compiled from it', () => {
    const [service, ...others] = readSources([join(protoFolder, 'shop/checkout.proto')], {}, expect.fail);
    const { answer } = answers.find(({ name }) => name === 'com.acme.idl.Checkout')!;
    expect(others).toEqual([]);
    expect(service.interfaceName).toBe('com.acme.idl.Checkout');
    const ours = formatDefinition(definitionOf(service, 'any', () => undefined));
    expect(compared(ours)).toEqual(compared(JSON.stringify(answer.definition)));
  });
});

function throws(attempt: () => unknown) {
  try {
    attempt();
    return false;
  } catch (error) {
    expect(error).toHaveProperty('name', 'InputError');
    return true;
  }
}

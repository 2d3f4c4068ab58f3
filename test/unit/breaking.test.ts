import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { asAnnotations } from '../../src/cli/print/breaking/github.js';
import { asJunit } from '../../src/cli/print/breaking/junit.js';
import { asMarkdown } from '../../src/cli/print/breaking/markdown.js';
import { asText } from '../../src/cli/print/breaking/text.js';
import { type BreakingOptions, breaking } from '../../src/tasks/breaking/breaking.js';
import { apiOfDefinition } from '../../src/tasks/breaking/from-definition.js';
import { compareMethods } from '../../src/tasks/breaking/methods.js';
import { RULES } from '../../src/tasks/breaking/rules.js';
import { folderWith } from '../support/command.js';
import { holds } from '../support/properties.js';
import { consumer, listOf, orders } from '../support/shop-definition.js';

function compareFiles(name: string, before: string, after: string, options: Partial<BreakingOptions> = {}) {
  const [old, current] = [before, after].map((text) => join(folderWith({ [name]: text }), name));
  return breaking({ sources: [current], against: [old], ...options });
}

const compare = (before: object[], after: object[], options?: Partial<BreakingOptions>) =>
  compareFiles('all.json', listOf(...before), listOf(...after), options);
const brief = ({ findings }) => findings.map(({ level, rule, element }) => `${level} ${rule} ${element}`);

/** The changes between two stored definitions. */
function changesBetween(before, after) {
  const changes: string[] = [];
  const observer = { change: ({ rule, element }) => changes.push(`${rule} ${element}`), blindSpot() {} };
  compareMethods('a.Api', { before: apiOfDefinition(before)!, after: apiOfDefinition(after)! }, () => observer);
  return changes;
}

describe('two sets of manifests', () => {
  it('judges a type only in the directions that reach it', async () => {
    expect(brief(await compare([orders({ total: 'long' })], [orders()]))).toEqual([
      'info field-type-changed a.Order.total',
    ]);
    const { findings } = await compare([orders()], [orders({ total: 'long' })]);
    expect(findings).toMatchObject([{ level: 'error', interface: 'a.Orders', version: '1', methods: ['get'] }]);
    expect(findings[0].message).toBe(
      'The field total of Order changed from int to long. A response silently carries wrong data: a large value is cut to 32 bits.',
    );
  });

  it('judges by one serialization when told which', async () => {
    const sorted = [orders({ statuses: ['PAID', 'NEW', 'SHIPPED'] })];
    const levelWith = async (serialization) => (await compare([orders()], sorted, { serialization })).findings[0].level;
    expect(await Promise.all([undefined, 'fastjson2', 'hessian2'].map(levelWith))).toEqual(['error', 'error', 'info']);
  });

  it.each([
    [['NEW', 'PAID'], 'info enum-constant-removed a.Status.SHIPPED'],
    [['NEW', 'SHIPPED'], 'error enum-constant-removed a.Status.PAID'],
    [['NEW', 'SETTLED', 'SHIPPED'], 'error enum-constant-removed a.Status.PAID'],
    [['NEW', 'PAID', 'SHIPPED', 'LOST'], 'warning enum-constant-added a.Status.LOST'],
  ])('takes %s in a response for: %s', async (statuses, finding) => {
    expect(brief(await compare([orders()], [orders({ statuses })]))).toEqual([finding]);
  });

  it('takes another version for a removal, and another application for no change', async () => {
    const { findings } = await compare([orders()], [orders({ version: '2' })]);
    expect(findings.map(({ level, change }) => `${level} ${change}`)).toEqual([
      'error The service a.Orders:1 is gone; there is only a.Orders:2.',
      'info The service a.Orders:2 is new.',
    ]);
    expect(brief(await compare([orders()], [orders({ application: 'orders' })]))).toEqual([]);
  });

  it('lists what a definition does not show', async () => {
    expect(await compare([orders()], [orders()])).toMatchObject({
      byDefinition: true,
      unseen: [{ element: 'a.Result.data', methods: ['search'] }],
    });
    expect(await compare([orders()], [orders({ methods: undefined })])).toMatchObject({
      findings: [],
      unseen: [{ element: 'a.Orders', reason: 'the new definition does not describe its methods' }],
    });
    const undescribed = await compare([orders()], [orders({ types: undefined })]);
    expect(undescribed).toMatchObject({ findings: [], unseen: [{ methods: ['get'] }, { methods: ['search'] }] });
  });

  it('does not take an enum that one side leaves undescribed for a class', async () => {
    const types = [{ type: 'a.Order', properties: { total: 'int', status: 'a.Status' } }];
    expect(brief(await compare([orders({ types })], [orders()]))).toEqual([]);
  });

  it('ignores by rule and by element, and says when that is not needed', async () => {
    const after = [orders({ total: 'long', without: 'cancel' })];
    const left = async (...ignore: string[]) =>
      (await compare([orders()], after, { ignore })).findings.map(({ rule }) => rule);
    expect(await left('method-removed')).toEqual(['field-type-changed']);
    expect(await left('*:a.Order.*')).toEqual(['method-removed']);
    expect(await left('method-removed:a.Orders.cancel', 'field-*:a.Order.total')).toEqual([]);
    expect(
      await compare([orders()], after, { ignore: ['method-removed:a.Orders.cancel(int)', 'field-*'] }),
    ).toMatchObject({
      summary: { error: 1, ignored: 1 },
      warnings: ['no finding matches method-removed:a.Orders.cancel(int), so it need not be ignored'],
    });
    await expect(left('field-remove')).rejects.toThrow('did you mean "field-removed"?');
  });
});

describe('the consumers of a change', () => {
  const hit = async (...consumers: object[]) =>
    (await compare([orders()], [orders({ without: 'cancel' }), ...consumers])).findings[0].consumers;

  it('are those that ask for the version and the group, and know the method or may call any', async () => {
    const found = await hit(
      consumer('exact', { methods: 'cancel,get', revision: '1.4', timestamp: '86400000' }),
      consumer('any-version', {}, { version: '*', group: '*' }),
      consumer('gateway', { generic: 'true', methods: '$invoke' }),
      consumer('older', { methods: 'get' }),
      consumer('other-version', {}, { version: '2' }),
      consumer('other-groups', {}, { group: 'east,west' }),
    );
    expect(found).toEqual([
      { application: 'any-version' },
      { application: 'exact', revision: '1.4', startedAt: '1970-01-02T00:00:00.000Z' },
      { application: 'gateway', generic: true },
    ]);
  });

  it('are unknown, and not none, when no record asks for the service', async () => {
    expect([await hit(), await hit(consumer('web', {}, { version: '2' }))]).toEqual(['unknown', 'unknown']);
    expect(await hit(consumer('older', { methods: 'get' }))).toEqual([]);
  });
});

describe('stored definitions', () => {
  const fixture = (name: string) => JSON.parse(readFileSync(`test/fixtures/dubbo/${name}`, 'utf8'));

  it('are alike whichever release of Dubbo wrote them', () => {
    const names = readdirSync('test/fixtures/dubbo').filter((name) => name.startsWith('provider-3.2.19'));
    const changes = names.map((name) => changesBetween(fixture(name), fixture(name.replace('3.2.19', '3.3.7'))));
    expect(changes).toEqual([[], [], [], []]);
  });

  it('can be compared across the shapes of 2.7 and 3', () => {
    const state = { type: 'a.Api.State', enum: ['ON', 'OFF'] };
    const nested = {
      state,
      tags: { type: 'java.util.Map<java.lang.String, a.Api$Item>' },
      next: { type: 'a.Api$Item', $ref: 'a.Api$Item' },
    };
    const old = {
      methods: [{ name: 'get', returnType: 'a.Api$Item' }],
      types: [{ type: 'a.Api$Item', properties: nested }],
    };
    const properties = { state: 'a.Api.State', tags: 'java.util.Map<java.lang.String,a.Api.Item>', next: 'a.Api.Item' };
    const withStates = (...enums: string[]) => ({
      methods: [{ name: 'get', returnType: 'a.Api.Item' }],
      types: [
        { type: 'a.Api.Item', properties },
        { type: 'a.Api.State', enums },
      ],
    });
    expect(changesBetween(old, withStates('ON', 'OFF'))).toEqual([]);
    expect(changesBetween(old, withStates('OFF', 'ON'))).toEqual(['enum-order-changed a.Api.State']);
  });

  it('never differ from themselves, however their types are spelt', () => {
    const token = fc.constantFrom(
      'a.B',
      'java.util.List',
      'int',
      'T',
      '<',
      '>',
      ',',
      '[]',
      '[',
      '? extends ',
      '?',
      '.C',
      ' ',
    );
    const spelling = fc.array(token, { maxLength: 12 }).map((tokens) => tokens.join(''));
    holds(
      fc.property(spelling, spelling, spelling, (parameter, returnType, field) => {
        const definition = {
          methods: [{ name: 'm', parameterTypes: [parameter], returnType }],
          types: [{ type: 'a.B', properties: { field } }],
        };
        expect(changesBetween(definition, definition)).toEqual([]);
      }),
    );
  });

  it('may chain 10,000 classes', () => {
    const chain = (last: string) => ({
      methods: [{ name: 'get', returnType: 'a.C0' }],
      types: Array.from({ length: 10_000 }, (_, at) => ({
        type: `a.C${at}`,
        properties: { next: at < 9999 ? `a.C${at + 1}` : last },
      })),
    });
    expect(changesBetween(chain('int'), chain('long'))).toEqual(['field-type-changed a.C9999.next']);
  });
});

it('judges the methods of a .proto, and leaves its messages to buf', async () => {
  const proto = (field: string, ...rpcs: string[]) =>
    ['syntax = "proto3"; package shop;', `message A { ${field} } message B {}`, 'service Feed {', ...rpcs, '}'].join(
      '\n',
    );
  const [get, watch] = ['rpc Get (A) returns (A);', 'rpc Watch (A) returns (stream A);'];
  const report = await compareFiles(
    'feed.proto',
    proto('int32 id = 1;', get, watch, 'rpc Put (A) returns (A);'),
    proto('string name = 2;', get, watch.replace('stream A', 'stream B')),
  );
  expect(report.findings).toMatchObject([
    { rule: 'type-argument-changed', methods: ['watch'], line: 5, effects: [{ direction: 'response' }, {}] },
    { rule: 'method-removed', element: 'shop.Feed.put(shop.FeedOuterClass.A)', line: 3 },
  ]);
  expect(report.unseen[0].reason).toContain('buf breaking');
});

describe('the formats', () => {
  const ODD = '<b>|"x"&%,@team]`';
  const report = () =>
    compare(
      [orders({ statuses: ['NEW', ODD] })],
      [orders({ statuses: [ODD, 'NEW'], total: 'short' }), consumer('web', { revision: ODD })],
    );

  it('give JUnit that parses, with a failure for each finding that fails the command', async () => {
    const xml = parseXml(asJunit(await report(), ({ level }) => level === 'error'));
    const suite = JSON.parse(JSON.stringify(xml.root)).children.find(({ name }) => name);
    expect(suite.attributes).toEqual({ name: 'a.Orders:1', tests: '3', failures: '1', skipped: '1' });
    const verdicts = suite.children.flatMap(({ children = [] }) => children);
    expect(verdicts.map(({ name }) => name)).toEqual(['failure', 'system-out', 'skipped']);
    expect(verdicts[0].attributes.message).toContain(`NEW arrives as ${ODD}`);
  });

  it('give GitHub one line for each annotation', async () => {
    const lines = asAnnotations(await report()).split('\n');
    expect(lines.map((line) => line.split(' ')[0])).toEqual(['::error', '::notice', '::notice', '1']);
    expect(lines[0]).toMatch(
      /^::error file=[^,]+all\.json,line=1,title=enum-order-changed%3A a\.Status::.*&%25,.*%0AMay be hit: web/,
    );
  });

  it("keep a center's text from becoming Markdown", async () => {
    const text = asMarkdown(await report());
    const row = text.split('\n').find((line) => line.startsWith('| **error**'))!;
    expect(row.split(/(?<!\\)\|/)).toHaveLength(6);
    expect(text).not.toMatch(/[^\\]<b>|@team/);
    expect(text).toContain('n2(["web"])\n  n0 --> n1\n  n2 -.-> n0');
  });

  it('fit a pull request comment, and show a change that many services share once', async () => {
    const small = await report();
    const [first] = small.findings;
    const findings = Array.from({ length: 300 }, (_, at) => [
      { ...first, element: `a.Status${at}` },
      { ...first, version: `${at}` },
    ]).flat();
    const large = { ...small, findings };
    expect(asMarkdown(large).length).toBeLessThan(65_536);
    expect(asMarkdown(large)).toMatch(/And \d+ more.*more arrows/s);
    expect(asText(large).match(/^error .* a\.Status$/gm)).toHaveLength(1);
  });
});

it('the page on breaking changes has every rule with its level', () => {
  const page = readFileSync('docs/breaking.md', 'utf8');
  expect(Object.entries(RULES).filter(([id, { level }]) => !page.includes(`| \`${id}\` | ${level}`))).toEqual([]);
});

import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { escapeLabel } from '../../src/cli/print/mermaid.js';
import { definitionRecord } from '../../src/sync/record.js';
import { callGraph } from '../../src/tasks/call-graph.js';
import { dubboMetadata } from '../support/command.js';
import { seederOf } from '../support/seeded-center.js';
import { lacks } from '../testbed/part.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';

describe.skipIf(lacks(redis))('a picture of a center', () => {
  let server: RedisServer;
  const draw = (...args: string[]) => dubboMetadata(['get', '-o', 'mermaid', '--address', server.address, ...args]);
  const graph = (filters = {}) => callGraph({ center: server.address, ...filters });
  const relations = async (filters: object) =>
    (await graph(filters)).relations.map((each) => `${each.application} ${each.role} ${each.interfaceName}`);

  function consumer(interfaceName: string, application: string) {
    const { id, value } = definitionRecord({ interfaceName, application, side: 'consumer' });
    return seederOf(server).put(id, value);
  }

  beforeAll(async () => {
    server = await startRedis();
    const seed = seederOf(server);
    await seed.definition('a.Orders', 'shop');
    await seed.mapping('a.Orders', 'shop,shop-canary');
    await seed.mapping('a.Pay', 'bank');
    await seed.revision('stock', 'f'.repeat(32), ['a.Stock']);
  });
  afterAll(() => server?.stop());

  it('draws nothing when no record matches, and says so', async () => {
    const drawn = await draw('--interface', 'none');
    expect(drawn).toMatchObject({ status: 0, stdout: '', stderr: expect.stringContaining('No records found.') });
  });

  it('takes providers from every kind of record, and says that no consumer has one', async () => {
    expect(await relations({})).toEqual([
      'bank serves a.Pay',
      'shop serves a.Orders',
      'shop-canary serves a.Orders',
      'stock serves a.Stock',
    ]);
    expect((await graph()).warnings).toEqual([expect.stringContaining('no consumer has a record')]);
  });

  describe('with consumers', () => {
    beforeAll(async () => {
      for (const name of ['a.Pay', 'a.Gone']) await consumer(name, 'shop');
      for (const name of ['a.Orders', 'a.Pay', 'a.Stock']) await consumer(name, 'web');
    });

    it('draws who calls an application, whom it calls, and what nobody serves', async () => {
      const { stdout, ...rest } = await draw('--application', 'shop');
      expect(rest).toMatchObject({ status: 0, stderr: '' });
      expect(stdout.trimEnd().split(/\n */)).toEqual([
        'flowchart LR',
        ...['n0[["a.Pay"]]', 'n1(["bank"])', 'n2[["a.Orders"]]', 'n3(["shop"])'],
        ...['n4[["a.Gone<br>no provider on record"]]:::error', 'n5(["web"])'],
        ...['n0 --> n1', 'n2 --> n3', 'n3 --> n4', 'n3 --> n0', 'n5 --> n2'],
        expect.stringMatching(/^classDef error /),
      ]);
    });

    it.each([
      [{ interface: ['*Stock'] }, ['stock serves a.Stock', 'web consumes a.Stock']],
      [{ application: ['sh*p'], interface: ['a.Pay'] }, ['bank serves a.Pay', 'shop consumes a.Pay']],
      [{ application: ['bank'], interface: ['a.Stock'] }, []],
      [{ kind: ['provider', 'app'] }, ['shop serves a.Orders', 'stock serves a.Stock']],
    ])('honours %j', async (filters, expected) => {
      expect(await relations(filters)).toEqual(expected);
    });

    it('does not take a provider that is filtered out for a missing one', async () => {
      expect(await graph({ kind: ['consumer'] })).toMatchObject({ withoutProvider: ['a.Gone'], warnings: [] });
    });

    it('keeps names as text, and an application apart from an interface of the same name', async () => {
      await consumer('end', 'end');
      await consumer('订单$In"]]', 'end');
      const { stdout } = await draw('--application', 'end');
      expect(stdout).toContain('n0(["end"])\n  n1[["end<br>');
      expect(stdout).toContain('n2[["订单#36;In#34;#93;#93;<br>');
    });

    it('names a damaged record, which may hide a provider', async () => {
      const id = { kind: 'definition', interfaceName: 'a.Gone', side: 'provider', application: 'old' } as const;
      const key = await seederOf(server).put(id, '{"param');
      expect((await graph()).warnings).toEqual([`${key} is left out, since it is damaged: the value is not JSON`]);
    });
  });

  it('warns when the picture is past what Mermaid draws', async () => {
    const seed = seederOf(server);
    await seed.mapping('many.A', Array.from({ length: 500 }, (_, index) => `app${index}`).join());
    await seed.mapping('many.B', 'app0');
    await seed.mapping('long.A', Array.from({ length: 400 }, (_, index) => 'x'.repeat(120) + index).join());
    expect((await draw('--interface', 'many.A')).stderr).not.toContain('Mermaid');
    expect(await draw('--interface', 'many.*')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('many.B'),
      stderr: expect.stringMatching(/501 arrows .* narrow it with --application/),
    });
    expect((await draw('--interface', 'long.A')).stderr).toMatch(/400 arrows and \d{5} characters/);
  });

  it('refuses a key', async () => {
    expect(await draw('some:key')).toMatchObject({ status: 2, stderr: expect.stringContaining('takes no key') });
  });
});

it.each([
  ['%% `a` #1; <b>', '#37;#37; #96;a#96; #35;1#59; #60;b#62;'],
  ['a\nb', 'a#92;u000ab'],
  ['fa:fa-car', 'fa#58;fa-car'],
  ['a.style.B:1_0', 'a.style.B#58;1#95;0'],
  ['direction TB', 'direction#32;TB'],
])('writes the label %j so that Mermaid shows it as text', (name, label) => {
  expect(escapeLabel(name)).toBe(label);
});

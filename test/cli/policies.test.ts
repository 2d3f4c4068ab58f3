import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { dubboMetadata, manifest } from '../support/command.js';
import { lacks } from '../testbed/part.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';

const definition = (name: string, spec: object = {}) =>
  manifest('ServiceDefinition', name, { interfaceName: `a.${name}`, application: 'shop', ...spec });
const mapping = (name: string, interfaceName: string, applicationNames: string[], spec: object = {}) =>
  manifest('ServiceNameMapping', name, { interfaceName, applicationNames, ...spec });
const keyOf = (name: string) => `a.${name}:::provider:shop`;

describe.skipIf(lacks(redis))('with no cluster', () => {
  let server: RedisServer;
  beforeAll(async () => void (server = await startRedis()));
  afterAll(() => server?.stop());

  const text = (args: string[], input: object[]) =>
    dubboMetadata([...args, '-f', '-', '--address', server.address], { input });
  async function run(args: string[], input: object[]) {
    const ran = await text([...args, '-o', 'json'], input);
    return { status: ran.status, results: ran.json().results.map(({ result }) => result) };
  }

  it('apply writes nothing for a suspended or reporting resource, nor in a dry run', async () => {
    const before = await server.writeCount();
    const input = [definition('paused', { suspend: true }), definition('watched', { driftPolicy: 'Report' })];
    expect(await run(['apply'], input)).toEqual({ status: 1, results: ['Suspended', 'Drifted'] });
    expect(await run(['apply', '--dry-run'], [definition('dry')])).toEqual({ status: 0, results: ['Created'] });
    expect(await server.writeCount()).toBe(before);
  });

  it("apply clears a provider's expiry, but not in a dry run or for a resource that only reports", async () => {
    await run(['apply'], [definition('expiring')]);
    await server.call('EXPIRE', keyOf('expiring'), 1000);
    await run(['apply', '--dry-run'], [definition('expiring')]);
    await run(['apply'], [definition('expiring', { driftPolicy: 'Report' })]);
    expect(await server.call('TTL', keyOf('expiring'))).toBeGreaterThan(0);
    expect(await run(['apply'], [definition('expiring')])).toEqual({ status: 0, results: ['Unchanged'] });
    expect(await server.call('TTL', keyOf('expiring'))).toBe(-1);
  });

  it('delete says of each resource why its record stays', async () => {
    const names = ['retained', 'suspended', 'reported', 'changed'];
    await run(
      ['apply'],
      names.map((name) => definition(name)),
    );
    const input = [
      definition('retained', { deletionPolicy: 'Retain' }),
      definition('twin', { interfaceName: 'a.retained' }),
      definition('suspended', { suspend: true }),
      definition('reported', { driftPolicy: 'Report' }),
      definition('changed', { parameters: { timeout: 1 } }),
    ];
    const { status, stdout } = await text(['delete'], input);
    expect(status).toBe(1);
    expect(stdout.replace(/ +/g, ' ').split('\n')).toEqual([
      `Retained ServiceDefinition/retained ${keyOf('retained')}: spec.deletionPolicy is Retain`,
      `Retained ServiceDefinition/twin ${keyOf('retained')}: another of these resources keeps it`,
      `Suspended ServiceDefinition/suspended ${keyOf('suspended')}: spec.suspend is true`,
      `Retained ServiceDefinition/reported ${keyOf('reported')}: spec.driftPolicy is Report`,
      expect.stringMatching(/^Differs ServiceDefinition\/changed .*add --force/),
      '3 Retained, 1 Suspended, 1 Differs',
      '',
    ]);
    expect(await server.keys()).toEqual(expect.arrayContaining(names.map(keyOf)));

    await run(['delete', '--force'], input);
    expect(await Promise.all(names.map(async (name) => Boolean(await server.get(keyOf(name)))))).toEqual([
      true,
      true,
      true,
      false,
    ]);
  });

  it('the first of two resources owns a key, and the other is a Conflict that names it', async () => {
    const input = [definition('owned', { codeSource: 'first' }), definition('late', { interfaceName: 'a.owned' })];
    const { status, stdout } = await text(['apply'], input);
    expect(status).toBe(1);
    expect(stdout).toMatch(/Conflict +ServiceDefinition\/late .*ServiceDefinition\/owned owns this key/);
    expect(await server.get(keyOf('owned'))).toContain('first');
  });

  it("someone else's value is never touched, and no mapping points at the record that could not be stored", async () => {
    await server.put('billing:v1', 'password: hunter2');
    const spec = {
      application: 'billing',
      revision: 'v1',
      registerMappings: true,
      services: [{ name: 'a.Bill', protocol: 'tri' }],
    };
    const input = [manifest('AppMetadata', 'billing', spec)];
    expect(await run(['apply'], input)).toEqual({ status: 1, results: ['ForeignRecord', 'Waiting'] });
    expect(await run(['delete', '--force'], input)).toEqual({ status: 1, results: ['Absent', 'ForeignRecord'] });
    expect((await text(['diff'], input)).stdout).not.toContain('hunter2');
    expect([await server.get('billing:v1'), await server.get('dubbo:mapping#a.Bill')]).toEqual([
      'password: hunter2',
      undefined,
    ]);

    await server.delete('billing:v1');
    expect(await run(['apply'], input)).toEqual({ status: 0, results: ['Created', 'Created'] });
    expect(await server.get('dubbo:mapping#a.Bill')).toBe('billing');
  });

  it("an exclusive mapping removes unclaimed names, and keeps a suspended resource's", async () => {
    await server.put('dubbo:mapping#a.Only', 'stray,paused');
    const input = [
      mapping('only', 'a.Only', ['shop'], { exclusive: true }),
      mapping('paused', 'a.Only', ['paused'], { suspend: true }),
    ];
    const [{ changes }] = (await text(['diff', '-o', 'json'], input)).json().differences;
    expect(changes).toEqual([
      { field: 'applicationNames', wanted: 'shop' },
      { field: 'applicationNames', stored: 'stray' },
    ]);
    await run(['apply'], input);
    expect(await server.get('dubbo:mapping#a.Only')).toBe('paused,shop');
  });

  it('diff shows the names that an exclusive mapping would remove if it did not only report', async () => {
    await server.put('dubbo:mapping#a.Reported', 'stray,shop');
    const input = [mapping('reported', 'a.Reported', ['shop'], { exclusive: true, driftPolicy: 'Report' })];
    expect(await text(['diff'], input)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('also holds stray'),
    });
  });

  it('diff names each field that differs, and hides secrets', async () => {
    const methods = [{ name: 'find', parameterTypes: ['int'], returnType: 'a.Old' }, { name: 'keep' }];
    await run(
      ['apply'],
      [definition('shown', { parameters: { timeout: 1, token: 'old-secret', gone: 'x', pid: 1 }, methods })],
    );
    const changed = definition('shown', {
      parameters: { timeout: 2, token: 'new-secret', pid: 2 },
      methods: [{ name: 'keep' }, { ...methods[0], returnType: 'a.New' }],
      types: [{ type: 'a.New', properties: { token: 'int' } }],
    });
    expect((await text(['diff'], [changed])).stdout.split('\n')).toEqual([
      `Differs  ServiceDefinition/shown  ${keyOf('shown')}`,
      '  ~ methods[find(int)].returnType: "a.Old" -> "a.New"',
      '  - parameters.gone: "x"',
      '  ~ parameters.timeout: "1" -> "2"',
      '  ~ parameters.token: (hidden) -> (hidden)',
      '  + types[a.New].properties.token: "int"',
      '',
      '0 of 1 record unchanged',
      '',
    ]);
  });

  it('--center takes only the resources meant for that center', async () => {
    const input = [definition('anywhere'), definition('staged', { centers: ['staging'] })];
    await run(['apply', '--center', 'staging'], input);
    expect([await server.get(keyOf('anywhere')), await server.get(keyOf('staged'))]).toEqual([
      undefined,
      expect.any(String),
    ]);
  });

  it('one invalid manifest stops everything before the first write', async () => {
    const ran = await text(['apply'], [definition('valid'), definition('invalid', { version: 1 })]);
    expect(ran).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('nothing was done') });
    expect(await server.get(keyOf('valid'))).toBeUndefined();
  });
});

import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { dubboMetadata } from '../support/command.js';
import { type LiveServer, startLiveNacos, startLiveZooKeeper } from '../support/live-registry.js';
import { seederOf } from '../support/seeded-center.js';
import { lacks } from '../testbed/part.js';
import { zookeeper } from '../testbed/zookeeper.js';

const SHA512 = 'ab'.repeat(64);

/** As dubbo-go's source writes it. */
function goRevision(app: string, revision: string, release: string, members = {}) {
  const name = `${app}.Api`;
  const params = { methods: 'Get', release: `dubbo-golang-${release}` };
  const services = { [`${name}:tri`]: { name, protocol: 'tri', port: 20000, path: name, params } };
  return JSON.stringify({ app, revision, ...members, services });
}

const current = goRevision('gopher', SHA512, '3.3.2', { tag: 'gray', lastUpdatedTime: 1_790_000_000_000 });
const older = goRevision('elder', '2876543210', '3.0.5');
const definition = JSON.stringify({
  parameters: { application: 'elder', interface: 'elder.Api', release: 'dubbo-golang-3.0.5', side: 'provider' },
  canonicalName: 'elder.Api',
  codeSource: '',
  methods: [{ name: 'Get', parameterTypes: ['string'], returnType: 'ptr', parameters: null }],
  types: null,
});

describe.skipIf(lacks(zookeeper)).each([
  {
    store: 'ZooKeeper',
    start: startLiveZooKeeper,
    records: {
      [`/dubbo/gopher/${SHA512}`]: current,
      '/dubbo/metadata/elder/2876543210': older,
      '/dubbo/metadata/elder.Api/dubbo/provider': definition,
    },
    missedByJava: 'gopher',
  },
  {
    store: 'Nacos',
    start: startLiveNacos,
    records: {
      [`${SHA512}/gopher`]: current,
      [`dubbo/gopher:${SHA512}`]: current,
      'dubbo/elder:2876543210': older,
      'dubbo/elder.Api::dubbo:provider': definition,
    },
    missedByJava: 'elder',
  },
])('a center of dubbo-go applications on $store', ({ start, records, missedByJava }) => {
  let server: LiveServer;
  const run = (...args: string[]) => dubboMetadata([...args, '--address', server.address, '-o', 'json']);

  beforeAll(async () => {
    server = await start();
    for (const [key, value] of Object.entries(records)) await server.put(key, value!);
    for (const { app: application, revision } of [current, older].map((value) => JSON.parse(value))) {
      await seederOf(server).mapping(`${application}.Api`, application);
      await server.instance({ application, revision });
    }
  });
  afterAll(() => server?.stop());

  it('is sound for doctor, as a whole and for an interface', async () => {
    expect((await run('doctor')).json().findings).toEqual([]);
    const { verdict, steps } = (await run('doctor', '--interface', `${missedByJava}.Api`)).json();
    expect(verdict).toBe('found');
    expect(Object.keys(records)).toContain(steps.find(({ link }) => link === 'revision').keys[0]);
  });

  it('is imported with its tag', async () => {
    const { items } = (await run('import', '--kind', 'app')).json();
    expect(items.map(({ spec }) => [spec.application, spec.tag])).toEqual([
      ['elder', undefined],
      ['gopher', 'gray'],
    ]);
  });

  it('has an error once a Java consumer shows, which would miss a revision', async () => {
    const id = {
      kind: 'definition',
      interfaceName: `${missedByJava}.Api`,
      side: 'consumer',
      application: 'till',
    } as const;
    await seederOf(server).put(id, JSON.stringify({ side: 'consumer', release: '3.3.7' }));
    expect((await run('doctor', '--severity', 'error')).json().findings).toMatchObject([
      { code: 'MissingRevision', application: missedByJava, message: expect.stringContaining('layout of dubbo-go') },
    ]);
  });
});

import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { dubboMetadata } from '../support/command.js';
import { seederOf } from '../support/seeded-center.js';
import { lacks } from '../testbed/part.js';
import { redis, startRedis } from '../testbed/redis.js';
import type { StoreServer } from '../testbed/store-server.js';

const token = (digit: string) => [8, 4, 4, 4, 12].map((length) => digit.repeat(length)).join('-');
const FIRST = { methods: 'get,put', pid: '7', timeout: '500', token: token('1') };
const RESTARTED = { methods: 'put,get', pid: '8', timeout: '500', token: token('2') };

describe.skipIf(lacks(redis))('two revisions of an application', () => {
  let server: StoreServer;
  const run = (...args: string[]) => dubboMetadata([...args, '--address', server.address]);

  beforeAll(async () => {
    server = await startRedis();
    const seed = seederOf(server);
    await seed.revision('shop', 'aa1', ['a.B'], { params: FIRST });
    await seed.revision('shop', 'aa2', ['a.B'], { params: RESTARTED });
    await seed.revision('shop', 'bb', ['a.B'], {
      port: 50051,
      params: { methods: FIRST.methods, pid: '9', token: FIRST.token },
    });
    await seed.revision('shop', 'cc', ['a.B'], { params: FIRST });
    await seed.revision('till', 'aa1', ['a.B'], { params: FIRST });
    await seed.revision('till', 'dd', ['a.B'], { params: { ...RESTARTED, timeout: '900' } });
  });
  afterAll(() => server?.stop());

  it('are compared in all that goes into a revision, with secrets hidden', async () => {
    const { status, stdout } = await run('diff', '--revisions', 'shop', 'aa1', 'aa2');
    expect([status, ...stdout.split('\n')]).toEqual([
      1,
      'old  shop:aa1',
      'new  shop:aa2',
      '  ~ services[a.B:tri].params.methods: "get,put" -> "put,get"  (per process)',
      '  ~ services[a.B:tri].params.pid: "7" -> "8"  (per process)',
      '  ~ services[a.B:tri].params.token: (hidden) -> (hidden)  (per process)',
      '',
      expect.stringMatching(/^3 differences, only in values that differ from process to process/),
      '',
    ]);
  });

  it('may be named by their start, and a real change is told from a restart', async () => {
    expect((await run('diff', '--revisions', 'shop', 'aa1', 'b', '-o', 'json')).json()).toEqual({
      application: 'shop',
      old: { revision: 'aa1', key: 'shop:aa1' },
      new: { revision: 'bb', key: 'shop:bb' },
      changes: [
        { field: 'services[a.B:tri].params.pid', old: '7', new: '9', perProcess: true },
        { field: 'services[a.B:tri].params.timeout', old: '500', perProcess: false },
        { field: 'services[a.B:tri].port', new: 50051, perProcess: false },
      ],
    });
  });

  it('that hold the same give status 0', async () => {
    expect(await run('diff', '--revisions', 'shop', 'aa1', 'cc')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('No stored field differs'),
    });
  });

  it.each([
    [['--revisions', 'shop', 'aa', 'bb'], 'could mean aa1, aa2'],
    [['--revisions', 'shop', 'aa1', 'dd'], 'no revision dd of shop; it has aa1, aa2, bb, cc'],
    [['--revisions', 'shpo', 'aa1', 'bb'], 'did you mean shop?'],
    [['--revisions', 'shop', 'aa1'], 'three values'],
    [[], 'give manifests with -f'],
  ])('diff %j is refused', async (args, message) => {
    expect(await run('diff', ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  it('that only a restart sets apart are a finding of doctor', async () => {
    const { findings } = (await run('doctor', '--registry', 'N/A', '-o', 'json')).json();
    expect(findings).toEqual([
      {
        severity: 'info',
        code: 'PerProcessRevisions',
        application: 'shop',
        keys: ['shop:aa1', 'shop:aa2', 'shop:cc'],
        message: expect.stringContaining('3 revisions that differ only in per-process values (methods, pid, token)'),
        mend: expect.stringContaining('dubbo-metadata diff --revisions shop aa1 aa2'),
      },
    ]);
  });
});

import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { describeRecord } from '../../src/dubbo/identity.js';
import { defaultCenterOf } from '../../src/operator/centers/default-center.js';
import { StoreError } from '../../src/stores/errors.js';
import type { Instance, InterfaceProvider } from '../../src/stores/registry-contract.js';
import { silentLogger } from '../../src/support/log.js';
import { isHold, type RemovalGuard } from '../../src/sync/hold.js';
import { appRecord } from '../../src/sync/record.js';
import { namedRegistries, resolveRegistry } from '../../src/tasks/center/registry.js';
import { createGuard } from '../../src/usage/guard.js';
import { USAGE } from '../../src/usage/rules.js';
import { LongLivedGuard } from '../../src/usage/long-lived-guard.js';
import { itIsADecisionTable } from '../support/decision-table.js';

const holdsOf =
  (guard: RemovalGuard) =>
  async (...question: Parameters<RemovalGuard>) =>
    (await guard(...question)).filter(isHold);
const revision = (revision: string) => ({ kind: 'app', application: 'shop', revision }) as const;
const mapping = (interfaceName: string) => ({ kind: 'mapping', interfaceName }) as const;
const instance = (address: string, revision?: string, remote = true) => ({
  application: 'shop',
  address,
  revision,
  remote,
});
const exporting = (name: string, params = {}) =>
  appRecord({ application: 'shop', services: [{ name, protocol: 'tri', params }] }).value;
const DOWN = new StoreError('CenterUnreachable', 'cannot reach it');

function world(instances: Instance[] = [], providers: InterfaceProvider[] = [], value?: string | Error) {
  const registry = { instances: vi.fn(async () => [...instances]), providers: vi.fn(async () => providers) };
  const read = vi.fn(async () => {
    if (value instanceof Error) throw value;
    return value === undefined ? undefined : { value, ticket: '' };
  });
  const store = { keyOf: describeRecord, read };
  return { registry, store, guard: holdsOf(createGuard(registry, store)) };
}

/** Makes the registry's answers wait until the function that this gives is called. */
function stall({ instances }: ReturnType<typeof world>['registry']) {
  let answer: (instances: Instance[]) => void;
  instances.mockReturnValue(new Promise<Instance[]>((resolve) => (answer = resolve)));
  return (found: Instance[]) => answer(found);
}

describe('the registries of a center', () => {
  const other = parseAddress('zookeeper://zk');
  const unresolved = { id: 'b', origin: 'b.address', unresolved: 'nothing sets it' };
  const configured = {
    address: parseAddress('redis://r'),
    reason: '',
    registries: [{ id: 'a', origin: 'a.address', address: other }, unresolved],
  };

  it.each([
    ['zookeeper://zk', [{}]],
    ['nacos://n?group=east&namespace=prod', [{ namespace: 'prod' }, { group: 'east', namespace: 'prod' }]],
    ['redis://r', []],
    ['file:///tmp/x', []],
  ])('of %s are its own server with %j', (center, all) => {
    expect(resolveRegistry({ center })).toEqual(all.map((parameters) => ({ ...parseAddress(center), parameters })));
  });

  it("are all of a configuration's, unless others are named", () => {
    expect(resolveRegistry({ center: configured })).toEqual([
      other,
      { unresolved: expect.stringContaining('b.address') },
    ]);
    expect(resolveRegistry({ center: configured, registry: 'zookeeper://zk' })).toEqual([other]);
    expect(resolveRegistry({ center: configured, registry: ['nacos://a', 'nacos://b'] })).toHaveLength(2);
    expect(resolveRegistry({ center: configured, registry: ['N/A'] })).toEqual([]);
  });

  it.each([
    [[], { registry: { address: 'zookeeper://zk' }, registries: [{ address: 'unresolved://registry' }] }],
    [['N/A'], { registry: { address: 'N/A' } }],
    [['nacos://u:p@a', 'nacos://b'], { registry: { address: 'nacos://a' }, registries: [{ address: 'nacos://b' }] }],
  ])('go into the default center, given %j', (registry, fields) => {
    const { spec } = defaultCenterOf(configured, namedRegistries({ center: configured, registry }), {});
    expect(spec).toEqual({ default: true, address: 'redis://r', ...fields });
  });
});

describe('the rules of use', () => {
  const rule = (usage: string, name: string) => ({ usage, rule: name });
  itIsADecisionTable(
    USAGE,
    { use: 'none', application: 'running', remover: 'prune', listed: false },
    [
      ['what an instance needs stays', { use: 'needed', remover: 'owner' }, rule('inUse', 'needed')],
      ['what it may need stays', { use: 'doubtful' }, rule('unknown', 'doubtful')],
      ['what it needed a moment ago stays', { use: 'recent' }, rule('unknown', 'recent')],
      [
        'providers without an instance keep all',
        { application: 'providersOnly', remover: 'owner' },
        rule('unknown', 'providersOnly'),
      ],
      ["another registry's revision stays", { application: 'inOtherCluster' }, rule('unknown', 'inOtherCluster')],
      [
        "an owner's record goes when nothing runs",
        { application: 'absent', remover: 'owner' },
        rule('unused', 'unneeded'),
      ],
      ['a retired application goes', { application: 'absent', remover: 'retire' }, rule('unused', 'unneeded')],
      [
        'but for the names of what is kept',
        { application: 'absent', remover: 'retire', listed: true },
        rule('unknown', 'listed'),
      ],
      ['one that runs is not retired', { remover: 'retire' }, rule('inUse', 'notRetired')],
      ['an idle application keeps all', { application: 'absent' }, rule('unknown', 'idle')],
      ['an instance without a record supersedes nothing', { application: 'unmatched' }, rule('unknown', 'unmatched')],
      ['a name stays with its revision', { listed: true }, rule('unknown', 'listed')],
      ['what is superseded goes', {}, rule('unused', 'superseded')],
    ],
    {
      use: ['needed', 'doubtful', 'recent', 'none'],
      application: ['running', 'inOtherCluster', 'unmatched', 'providersOnly', 'absent'],
      remover: ['owner', 'prune', 'retire'],
      listed: [true, false],
    },
  );
});

describe('the guard', () => {
  it('holds a revision for its own instances, in words that do not depend on their order', async () => {
    const instances = [...['e', 'b', 'd', 'a', 'c'].map((host) => instance(`${host}:1`, 'r1')), instance('f:1', 'r2')];
    const holds = await world(instances).guard(revision('r1'), ['r1']);
    expect(holds).toEqual([
      {
        usage: 'inUse',
        rule: 'needed',
        subject: 'r1',
        reason: 'InUse',
        instances: ['a:1', 'b:1', 'c:1', 'd:1', 'e:1'],
        message: 'revision r1 of shop is advertised by a:1, b:1, c:1 and 2 more',
      },
    ]);
    expect(await world(instances.toReversed()).guard(revision('r1'), ['r1'])).toEqual(holds);
    expect(await world(instances).guard(revision('r3'), ['r3'])).toEqual([]);
  });

  const [remote, local] = [instance('h:1', 'r1'), instance('h:1', 'r1', false)];
  const provider = (application?: string) => ({ interfaceName: 'a.Api', application, address: 'h:2' });
  const nameless = '{"app":"shop","revision":"r1","services":{"a.Api:tri":{}}}';
  it.each([
    ['its record has the interface', world([remote], [], exporting('a.Api')), /^shop serves a.Api at h:1$/],
    ['it is registered by interface', world([], [provider('shop')]), /^shop serves a.Api at h:2$/],
    [
      'only the interface level says so',
      world([remote], [provider('shop')], exporting('a.Other')),
      /serves a.Api at h:2$/,
    ],
    ['its metadata is local', world([local]), /may serve .*metadata is local/],
    ['its record is missing', world([remote]), /may serve .*r1 has no record/],
    ['its record is damaged', world([remote], [], '{"app"'), /may serve .*r1 is damaged/],
    ['a service in its record has no name', world([remote], [], nameless), /may serve .*r1 is damaged/],
    ['its record cannot be read', world([remote], [], DOWN), /may serve .*r1 cannot be read/],
    ['a provider names no application', world([], [provider()]), /may serve .*names no application/],
  ])('holds a name when %s', async (_, { guard }, message) => {
    expect(await guard(mapping('a.Api'), ['shop'])).toMatchObject([
      { subject: 'shop', reason: 'InUse', message: expect.stringMatching(message) },
    ]);
  });

  it.each([
    ['nothing runs', world()],
    ['its record lacks the interface', world([remote], [], exporting('a.Other'))],
    ['it is local, and reports a record that lacks the interface', world([local], [], exporting('a.Other'))],
    ['its instances export nothing', world([instance('h:1'), instance('h:2', '0')])],
    ['only another application provides it', world([], [provider('cart')])],
  ])('lets a name go when %s', async (_, { guard }) => {
    expect(await guard(mapping('a.Api'), ['shop'])).toEqual([]);
  });

  const inCluster = (REGISTRY_CLUSTER?: string) => exporting('a.Api', REGISTRY_CLUSTER ? { REGISTRY_CLUSTER } : {});
  it.each([
    ['the same cluster', world([remote], [], inCluster('east')), 'east', 'superseded'],
    ['any cluster, if it has none', world([remote], [], inCluster('east')), undefined, 'superseded'],
    ['another cluster', world([remote], [], inCluster('west')), 'east', 'inOtherCluster'],
    ['a cluster that is not known', world([local]), 'east', 'unmatched'],
    [
      'another group, with a record',
      world([{ ...remote, inOtherGroup: true }], [], inCluster()),
      undefined,
      'superseded',
    ],
    ['another group, with none', world([{ ...remote, inOtherGroup: true }]), undefined, 'unmatched'],
    ['no registry that is read', world(), undefined, 'idle'],
  ])('judges an old revision beside an instance in %s', async (_, { registry, store }, cluster, rule) => {
    const guard = createGuard(registry, store, 'prune');
    expect(await guard(revision('r0'), ['r0'], inCluster(cluster))).toMatchObject([{ rule }]);
  });

  it.each(['instances', 'providers'] as const)('holds, and does not reject, when %s cannot be read', async (call) => {
    const { registry, guard } = world();
    registry[call].mockRejectedValue(DOWN);
    expect(await guard(mapping('a.Api'), ['shop', 'cart'])).toMatchObject([
      { subject: 'cart', reason: 'RegistryUnreachable', message: expect.stringContaining('cannot reach it') },
      { subject: 'shop', reason: 'RegistryUnreachable' },
    ]);
  });

  it('asks once for a thousand keys of one application', async () => {
    const { registry, store, guard } = world([local]);
    const answers = await Promise.all(Array.from({ length: 1000 }, (_, at) => guard(mapping(`a.Api${at}`), ['shop'])));
    expect(answers.flat()).toHaveLength(1000);
    const calls = [registry.instances, store.read, registry.providers].map(({ mock }) => mock.calls.length);
    expect(calls).toEqual([1, 1, 0]);
  });

  it('never answers from a call that was sent before the question', async () => {
    const { registry, guard } = world();
    const answer = stall(registry);
    const early = guard(revision('r1'), ['r1']);
    await vi.waitUntil(() => registry.instances.mock.calls.length === 1, 60_000);
    registry.instances.mockResolvedValue([remote]);
    const late = [guard(revision('r1'), ['r1']), guard(revision('r1'), ['r1'])];
    answer([]);
    expect((await Promise.all([early, ...late])).map((holds) => holds.length)).toEqual([0, 1, 1]);
    expect(registry.instances).toHaveBeenCalledTimes(2);
  });
});

describe('the long-lived guard', () => {
  beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
  afterEach(() => void vi.useRealTimers());

  function longLived({ registry, store }: ReturnType<typeof world>, settings = {}) {
    const own = new LongLivedGuard(registry, store, {
      graceMs: 60_000,
      periodMs: 3000,
      forgetful: false,
      log: silentLogger,
      ...settings,
    });
    onTestFinished(() => own.watch.stop());
    const reasonFor = async (name: string) => (await holdsOf(own.guard)(revision(name), [name]))[0]?.reason;
    return { own, guard: holdsOf(own.guard), reasonFor };
  }

  it('holds what it has seen unasked until that has been unseen for the grace period without a break', async () => {
    const running = [instance('h:1', 'r1')];
    const { own, guard, reasonFor } = longLived(world(running, [], exporting('a.Api')));
    own.watch.start();
    await vi.advanceTimersByTimeAsync(600_000);
    const gone = running.splice(0);
    expect([await reasonFor('r1'), await reasonFor('never')]).toEqual(['RecentlyInUse', undefined]);
    expect(await guard(mapping('a.Api'), ['shop'])).toMatchObject([{ reason: 'RecentlyInUse' }]);
    expect(await guard(mapping('a.Other'), ['shop'])).toEqual([]);

    await vi.advanceTimersByTimeAsync(50_000);
    running.push(...gone);
    await vi.advanceTimersByTimeAsync(3000);
    running.pop();
    await vi.advanceTimersByTimeAsync(59_000);
    expect(await reasonFor('r1')).toBe('RecentlyInUse');
    await vi.advanceTimersByTimeAsync(4000);
    expect(await reasonFor('r1')).toBeUndefined();
  });

  it('does not count the time in which the registry was down', async () => {
    const here = world([instance('h:1', 'r1')]);
    const { reasonFor } = longLived(here);
    await reasonFor('r1');
    here.registry.instances.mockResolvedValue([]);
    await vi.advanceTimersByTimeAsync(50_000);
    here.registry.instances.mockRejectedValueOnce(DOWN);
    await vi.advanceTimersByTimeAsync(59_000);
    expect(await reasonFor('r1')).toBe('RecentlyInUse');
    await vi.advanceTimersByTimeAsync(10_000);
    expect(await reasonFor('r1')).toBeUndefined();
  });

  it('remembers interface-level providers too', async () => {
    const providers = [{ interfaceName: 'a.Api', application: 'shop', address: 'h:2' }];
    const { own, reasonFor } = longLived(world([], providers));
    own.watch.start();
    await vi.advanceTimersByTimeAsync(0);
    providers.pop();
    await vi.advanceTimersByTimeAsync(3000);
    expect(await reasonFor('r1')).toBe('RecentlyInUse');
    await vi.advanceTimersByTimeAsync(60_000);
    expect(await reasonFor('r1')).toBeUndefined();
  });

  it('as a new leader, starts the clock again for what was held, and watches a moment before anything else goes', async () => {
    const { own, reasonFor } = longLived(world());
    own.takeOver([{ key: describeRecord(revision('r1')), subject: 'r1' }]);
    expect([await reasonFor('r1'), await reasonFor('r2')]).toEqual(['RecentlyInUse', 'RegistryUnreachable']);
    await vi.advanceTimersByTimeAsync(6000);
    expect([await reasonFor('r1'), await reasonFor('r2')]).toEqual(['RecentlyInUse', undefined]);
    await vi.advanceTimersByTimeAsync(54_000);
    expect(await reasonFor('r1')).toBeUndefined();
  });

  it('looks less often at a larger registry', async () => {
    const here = world(Array.from({ length: 10_000 }, (_, at) => instance(`h:${at}`, 'r1')));
    longLived({ ...here, registry: Object.assign(here.registry, { listedFolders: () => 1000 }) }).own.watch.start();
    await vi.advanceTimersByTimeAsync(299_000);
    expect([here.registry.instances.mock.calls.length, here.registry.providers.mock.calls.length]).toEqual([2, 15]);
  });

  it.each([
    ['slow', 2000, 'slow to answer'],
    ['down', 0, 'cannot reach it'],
  ])('keeps few keys waiting for a registry that is %s, and gives those its answer', async (state, patience, why) => {
    const here = world();
    const [{ registry }, { guard }] = [here, longLived(here, { graceMs: 0 })];
    if (state === 'down') {
      registry.instances.mockRejectedValueOnce(DOWN);
      await guard(revision('r1'), ['r1']);
    }
    const answer = stall(registry);
    const questions = Array.from({ length: 100 }, () => guard(revision('r1'), ['r1']));
    await vi.advanceTimersByTimeAsync(patience);
    for (const holds of await Promise.all([...questions.slice(32), guard(revision('r1'), ['r1'])]))
      expect(holds).toMatchObject([{ reason: 'RegistryUnreachable', message: expect.stringContaining(why) }]);

    answer([]);
    expect((await Promise.all(questions.slice(0, 32))).flat()).toEqual([]);
    expect(await guard(revision('r1'), ['r1'])).toEqual([]);
  });

  it('gives instances time to register again after an outage', async () => {
    const here = world([instance('h:1', 'r2')]);
    const { guard } = longLived(here, { graceMs: 0, forgetful: true });
    here.registry.instances.mockRejectedValueOnce(DOWN);
    await guard(revision('r1'), ['r1']);
    vi.advanceTimersByTime(60_000);
    expect(await guard(revision('r1'), ['r1'])).toMatchObject([{ message: expect.stringContaining('just come back') }]);
    expect(await guard(revision('r2'), ['r2'])).toMatchObject([{ reason: 'InUse' }]);
    vi.advanceTimersByTime(30_000);
    expect(await guard(revision('r1'), ['r1'])).toEqual([]);
  });

  it("waits the grace period for everything while another application's damaged node hides the whole", async () => {
    const here = world();
    const damaged = new StoreError('StoreFailed', 'a node is damaged');
    here.registry.instances.mockImplementation((name?: string) =>
      name ? Promise.resolve([]) : Promise.reject(damaged),
    );
    const { reasonFor } = longLived(here);
    expect(await reasonFor('r1')).toBe('RecentlyInUse');
    await vi.advanceTimersByTimeAsync(60_000);
    expect(await reasonFor('r1')).toBeUndefined();
  });
});

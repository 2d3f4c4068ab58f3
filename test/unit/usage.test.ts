import { afterEach, describe, expect, it, vi } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { describeRecord } from '../../src/dubbo/identity.js';
import { StoreError } from '../../src/stores/errors.js';
import { registryAddresses } from '../../src/stores/registries.js';
import type { Instance, InterfaceProvider } from '../../src/stores/registry-contract.js';
import { appRecord } from '../../src/sync/record.js';
import { createGuard } from '../../src/usage/guard.js';
import { OutageGuard } from '../../src/usage/outage-guard.js';

const revision = (revision: string) => ({ kind: 'app', application: 'shop', revision }) as const;
const mapping = (interfaceName: string) => ({ kind: 'mapping', interfaceName }) as const;
const instance = (address: string, revision?: string, remote = true) => ({
  application: 'shop',
  address,
  revision,
  remote,
});
const exporting = (name: string) => appRecord({ application: 'shop', services: [{ name, protocol: 'tri' }] }).value;
const DOWN = new StoreError('CenterUnreachable', 'cannot reach it');

function world(instances: Instance[] = [], providers: InterfaceProvider[] = [], value?: string | Error) {
  const registry = { instances: vi.fn(async () => [...instances]), providers: vi.fn(async () => providers) };
  const read = vi.fn(async () => {
    if (value instanceof Error) throw value;
    return value === undefined ? undefined : { value, ticket: '' };
  });
  const store = { keyOf: describeRecord, read };
  return { registry, store, guard: createGuard(registry, store) };
}

/** Makes the registry's answers wait until the function that this gives is called. */
function stall({ instances }: ReturnType<typeof world>['registry']) {
  let answer: (instances: Instance[]) => void;
  instances.mockReturnValue(new Promise<Instance[]>((resolve) => (answer = resolve)));
  return (found: Instance[]) => answer(found);
}

describe('the registry of a center', () => {
  it.each([
    ['zookeeper://zk', [undefined]],
    ['nacos://n?group=east', [undefined, 'east']],
    ['redis://r', []],
    ['file:///tmp/x', []],
  ])('of %s is read in the groups %j', (address, groups) => {
    expect(registryAddresses(parseAddress(address), undefined).map(({ parameters }) => parameters.group)).toEqual(
      groups,
    );
  });

  it("has the center's credentials and namespace, unless another is named", () => {
    const [center, other] = [parseAddress('nacos://u:p@n?group=g&namespace=prod'), parseAddress('zookeeper://zk')];
    const inherited = { username: 'u', password: 'p', parameters: { namespace: 'prod' } };
    expect(registryAddresses(center, undefined)).toMatchObject([inherited, inherited]);
    expect([registryAddresses(center, other), registryAddresses(center, 'none')]).toEqual([[other], []]);
  });
});

describe('the guard', () => {
  it('holds a revision for its own instances, in words that do not depend on their order', async () => {
    const instances = [...['e', 'b', 'd', 'a', 'c'].map((host) => instance(`${host}:1`, 'r1')), instance('f:1', 'r2')];
    const holds = await world(instances).guard(revision('r1'), ['r1']);
    expect(holds).toEqual([
      {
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

describe('the outageGuard', () => {
  afterEach(() => void vi.useRealTimers());
  const fakeClock = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });

  it.each([
    ['slow', 2000, 'slow to answer'],
    ['down', 0, 'cannot reach it'],
  ])('keeps few keys waiting for a registry that is %s, and gives those its answer', async (state, patience, why) => {
    fakeClock();
    const { registry, store } = world();
    const { guard } = new OutageGuard(registry, store);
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
    fakeClock();
    const { registry, store } = world([instance('h:1', 'r2')]);
    const { guard } = new OutageGuard(registry, store, 30_000);
    registry.instances.mockRejectedValueOnce(DOWN);
    await guard(revision('r1'), ['r1']);
    vi.advanceTimersByTime(60_000);
    expect(await guard(revision('r1'), ['r1'])).toMatchObject([{ message: expect.stringContaining('just come back') }]);
    expect(await guard(revision('r2'), ['r2'])).toMatchObject([{ reason: 'InUse' }]);
    vi.advanceTimersByTime(30_000);
    expect(await guard(revision('r1'), ['r1'])).toEqual([]);
  });

  it("does not take one application's damaged node for an outage", async () => {
    const { registry, store } = world();
    const { guard } = new OutageGuard(registry, store, 30_000);
    registry.instances.mockRejectedValueOnce(new StoreError('StoreFailed', 'a node is damaged'));
    expect(await guard(revision('r1'), ['r1'])).toHaveLength(1);
    expect(await guard(revision('r1'), ['r1'])).toEqual([]);
  });
});

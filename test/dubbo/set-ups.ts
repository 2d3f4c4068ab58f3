import { expect, it } from 'vitest';
import { prune } from '../../src/tasks/prune/prune.js';
import { dubboMetadata, folderWith } from '../support/command.js';
import { untilTestEnds } from '../support/operator-suite.js';
import { type Dubbo, GREETER, type ProviderOptions } from '../testbed/dubbo.js';
import { withParameters } from '../testbed/nacos/index.js';
import type { StoreServer } from '../testbed/store-server.js';

interface SetUp {
  /** The parameters of the provider's registry, and of the one that prune is given, if it is given one. */
  registers: string;
  named?: string;
  properties?: Record<string, string>;
  /** Another team has a provider where prune is told to look. */
  neighbour?: boolean;
}

const SET_UPS: Record<string, [string, SetUp][]> = {
  ZooKeeper: [
    ['the group dubbo', { registers: 'group=dubbo' }],
    ['a rootPath', { registers: 'rootPath=/east' }],
    // Up to 3.0.8, Dubbo registers there whatever its group. This one has to be told.
    [
      'a group, under /services all the same',
      { registers: 'rootPath=/services', named: 'group=west', neighbour: true },
    ],
  ],
  Nacos: [
    ['a nacos.group', { registers: 'nacos.group=shop' }],
    [
      'use-default-group',
      {
        registers: 'group=shop',
        named: 'group=shop',
        properties: { 'dubbo.nacos-service-discovery.use-default-group': 'true' },
      },
    ],
    ["another team's group", { registers: 'group=team-a', named: 'group=team-b', neighbour: true }],
  ],
};

let count = 0;

/** Wherever a real provider registers, a prune leaves a new consumer able to call it, and takes what is superseded. */
export function itPrunesBesideProviders(
  kind: string,
  given: () => { dubbo: Dubbo; server: StoreServer; other: StoreServer },
) {
  /** An application with a version of the greeter that no other has, and a revision that its last release left behind. */
  async function released(registry: string, more: Partial<ProviderOptions> = {}) {
    const { dubbo, server } = given();
    const services = more.services ?? [{ ...GREETER, version: `${++count}` }];
    const shared = { center: server.address, registry, properties: more.properties };
    const settings = { application: `placed-${count}`, registerMode: 'all', services, ...shared, ...more } as const;
    const previous = await dubbo.provider(settings);
    await previous.stop();
    const current = await untilTestEnds(dubbo.provider(settings));
    async function expectACall(through = registry, service = services[0]) {
      const consumer = await dubbo.consumer({
        ...shared,
        application: 'caller',
        registry: through,
        services: [service],
      });
      await expect.poll(() => consumer.call('world')).toContain(settings.application);
      await consumer.stop();
    }
    return { previous, current, expectACall, application: settings.application };
  }

  /** The revisions and names of one application that a prune takes. */
  async function pruned(application: string, ...registries: string[]) {
    const args = ['prune', '--yes', '--grace-period=0s', '--output=json', `--address=${given().server.address}`];
    const named = registries.map((registry) => `--registry=${registry}`);
    const { json } = await dubboMetadata([...args, ...named], { cwd: folderWith({}) });
    return json().results.flatMap((row) =>
      row.application === application && row.result === 'Removed' ? row.key : [],
    );
  }

  it.each(SET_UPS[kind])('prune spares a provider that registers with %s', async (_, setUp) => {
    const { dubbo, server } = given();
    const named = setUp.named ? [withParameters(server.address, setUp.named)] : [];
    if (setUp.neighbour)
      await untilTestEnds(dubbo.provider({ application: 'neighbour', registry: named[0], center: server.address }));
    const registry = withParameters(server.address, setUp.registers);
    const { previous, expectACall, application } = await released(registry, { properties: setUp.properties });
    await expect.poll(() => pruned(application, ...named)).toEqual([expect.stringContaining(previous.revision!)]);
    await expectACall();
  });

  it('prune spares the revision for a second registry, and takes its old one once that registry is named', async () => {
    const [first, second] = [given().server.address, given().other.address];
    const { previous, expectACall, application } = await released(first, { furtherRegistries: [second] });
    const ofPrevious = [expect.stringMatching(previous.revisions.join('|'))];
    expect(new Set(previous.revisions).size).toBe(2);
    await expect.poll(() => pruned(application)).toEqual(ofPrevious);
    await expect.poll(() => pruned(application, first, second)).toEqual(ofPrevious);
    await expectACall(second);
  });

  it('prune spares a service that is taken offline, and is online again within the grace period', async () => {
    const { server } = given();
    const prices = { interfaceName: 'com.example.shop.PriceService', protocols: GREETER.protocols };
    const services = [GREETER, prices].map((service) => ({ ...service, version: `offline-${++count}` }));
    const { previous, current, expectACall, application } = await released(server.address, { services });
    const own = async (options: object = {}) =>
      (await prune({ center: server.address, backup: `${folderWith({})}/b.yaml`, ...options })).results.filter(
        (row) => row.application === application,
      );
    const atRisk = async () => (await own()).some(({ key }) => key.includes(current.revision!));

    await current.setOnline(`.*${GREETER.interfaceName}.*`, false);
    await expect.poll(atRisk).toBe(true);
    async function onWait() {
      await current.setOnline('.*', true);
      await expect.poll(atRisk).toBe(false);
    }
    const rows = await own({ yes: true, gracePeriod: 1, onWait });
    expect(rows.filter(({ result }) => result === 'Removed')).toMatchObject([
      { key: expect.stringContaining(previous.revision!) },
    ]);
    await expectACall();
  });
}

import { expect, it } from 'vitest';
import type { RecordId } from '../../src/dubbo/identity.js';
import type { Dubbo, DubboVersion } from '../testbed/dubbo.js';
import { freePort } from '../testbed/process.js';
import type { Center, Rig } from './rig.js';
import { resourcesOf, shopServices } from './shop.js';

const PER_PROCESS = ['pid', 'timestamp', 'bind.ip', 'bind.port', 'register.ip'];

/** A value without its order, its empty and derived members, and what differs in each process. It shares no code with src/. */
function essenceOf(value: string | null | undefined) {
  if (!value?.startsWith('{')) return value;
  return JSON.parse(value, (member, content) => {
    if (member === 'uniqueId' || PER_PROCESS.includes(member)) return undefined;
    if (typeof content !== 'object') return content;
    if (Object.keys(content).length === 0) return undefined;
    if (!Array.isArray(content))
      return Object.fromEntries(Object.entries(content).sort(([a], [b]) => (a < b ? -1 : 1)));
    const isSet = member === 'methods' || member === 'types';
    return isSet ? content.sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1)) : content;
  });
}

const essencesOf = (records: Record<string, string>) =>
  Object.fromEntries(Object.entries(records).map(([key, value]) => [key, essenceOf(value)]));

/** Our records and Dubbo's are the same records. Dubbo 3.2 keeps only definitions in Redis. */
export function recordsAgree(release: DubboVersion, rig: Rig, center: Center, { definitionsOnly = false } = {}) {
  const shop = resourcesOf(release, 'shop');
  const freePorts = async () => ({ tri: await freePort(), dubbo: await freePort() });
  const startShop = (dubbo: Dubbo, ports) =>
    center.keep(dubbo.provider({ application: 'shop', services: shopServices, ports, ...center.addresses() }));
  const providerManifests = (ports) => [
    ...shopServices.map(shop.definition),
    ...(definitionsOnly
      ? []
      : [shop.appMetadata(shopServices, ports, center.addresses().registry), ...shopServices.map(shop.mapping)]),
  ];
  const consumerManifests = () => shopServices.map(resourcesOf(release, 'storefront').reference);

  it("writes what Dubbo's MetadataReport finds and parses", async () => {
    const resources = await center.apply(...providerManifests({ tri: 50051, dubbo: 20880 }), ...consumerManifests());
    const objects = await Promise.all(resources.map((resource) => resource.get()));
    const kinds = { ServiceDefinition: 'definition', AppMetadata: 'app', ServiceNameMapping: 'mapping' };
    const ids = objects.map(({ kind, spec, status }): RecordId => ({ ...spec, ...status, kind: kinds[kind] }));
    const written = await Promise.all(objects.map(({ status }) => center.store.get(status.centers[0].key)));
    const absent = { ...ids[0], application: 'nobody' };

    const read = await rig.others.read(center.store.address, [...ids, absent]);
    expect(read.map(essenceOf)).toEqual([...written.map(essenceOf), null]);
  });

  it('writes the keys, values and revision that a real provider writes, and lets it restart in peace', async () => {
    const ports = await freePorts();
    const manifests = providerManifests(ports);
    const { revision } = await startShop(rig.providers, ports);
    await expect.poll(async () => Object.keys(await center.records())).toHaveLength(manifests.length);
    const theirs = await center.records();
    await center.clear();
    expect(await center.records()).toEqual({});

    const resources = await center.apply(...manifests);
    expect(essencesOf(await center.records())).toEqual(essencesOf(theirs));
    const statuses = await Promise.all(resources.map(async (resource) => (await resource.get()).status));
    expect(statuses.find((status) => status.revision)?.revision).toBe(definitionsOnly ? undefined : revision);

    const writes = await rig.operator.metric('dubbo_metadata_store_writes_total');
    await startShop(rig.others, ports);
    const pids = () =>
      Promise.all(
        statuses
          .slice(0, shopServices.length)
          .map(async ({ centers }) => JSON.parse((await center.store.get(centers[0].key))!).parameters.pid),
      );
    const restarted = shopServices.map(() => String(rig.others.pid));
    await expect.poll(pids).toEqual(restarted);
    await Promise.all(resources.map((resource) => resource.reconcile()));
    expect(await pids()).toEqual(restarted);
    expect(await rig.operator.metric('dubbo_metadata_store_writes_total')).toBe(writes);
    expect(writes).toBeGreaterThanOrEqual(manifests.length);
  });

  it('writes the keys and values that a real consumer writes', async () => {
    const { center: address, registry } = center.addresses();
    const asked = `${address}${address.includes('?') ? '&' : '?'}report-consumer-definition=true`;
    const options = { application: 'storefront', services: shopServices, center: asked, registry };
    await center.keep(rig.others.consumer(options));
    await expect.poll(async () => Object.keys(await center.records())).toHaveLength(shopServices.length);
    const theirs = await center.records();
    await center.clear();

    await center.apply(...consumerManifests());
    expect(essencesOf(await center.records())).toEqual(essencesOf(theirs));
  });
}

import { parseAddress } from '../../src/dubbo/address.js';
import { createRegistry } from '../../src/stores/registries.js';
import { type NacosServer, startNacos } from '../testbed/nacos/index.js';
import { waitFor } from '../testbed/process.js';
import type { StoreServer } from '../testbed/store-server.js';
import { startZooKeeper } from '../testbed/zookeeper.js';
import type { Scenario } from './scenario.js';

export interface FakeInstance {
  application: string;
  revision?: string;
  storage?: 'remote' | 'local';
  group?: string;
}

let lastPort = 20_000;
const HOST = '192.0.2.1';

/** What a provider registers for application-level discovery. test/dubbo/in-use.test.ts holds it to a real one's. */
export function instanceNode({ application: name, revision, storage = 'remote' }: FakeInstance, host, port) {
  const id = `${host}:${port}`;
  const metadata = { 'dubbo.metadata.revision': revision ?? '0', 'dubbo.metadata.storage-type': storage };
  const payload = { '@class': 'org.apache.dubbo.registry.zookeeper.ZookeeperInstance', id, name, metadata };
  return { name, id, address: host, port, payload };
}

/** A ZooKeeper on which a test registers instances and interface-level providers that do not exist. */
export async function startLiveZooKeeper() {
  const server = await startZooKeeper();
  async function enter(address: string, path: string, value: string) {
    await server.put(path, value);
    return { address, leave: () => server.delete(path) };
  }
  return {
    ...server,
    instance(instance: FakeInstance) {
      const node = instanceNode(instance, HOST, ++lastPort);
      return enter(node.id, `/${instance.group ?? 'services'}/${node.name}/${node.id}`, JSON.stringify(node));
    },
    provider(interfaceName: string, application: string) {
      const address = `${HOST}:${++lastPort}`;
      const url = `tri://${address}/${interfaceName}?application=${application}&interface=${interfaceName}`;
      return enter(address, `/dubbo/${interfaceName}/providers/${encodeURIComponent(url)}`, '');
    },
  };
}

/** The same on Nacos. Each change resolves once the server lists it. */
export async function startLiveNacos(start: () => Promise<NacosServer> = startNacos) {
  const server = await start();
  async function enter(serviceName: string, metadata: Record<string, string>, groupName = 'DEFAULT_GROUP') {
    const registration = { serviceName, groupName, ip: HOST, port: ++lastPort, metadata };
    const address = `${HOST}:${registration.port}`;
    async function listed(wanted: boolean) {
      const registry = createRegistry([parseAddress(server.address, { group: groupName })])!;
      const all = async () => [...(await registry.instances()), ...(await registry.providers())];
      await waitFor(address, async () => (await all()).some((each) => each.address === address) === wanted);
      await registry.close();
    }
    await server.register(registration).then(() => listed(true));
    return { address, leave: () => server.deregister(registration).then(() => listed(false)) };
  }
  return {
    ...server,
    instance: (instance: FakeInstance) =>
      enter(instance.application, instanceNode(instance, HOST, 0).payload.metadata, instance.group),
    provider: (interfaceName: string, application: string) => enter(`providers:${interfaceName}::`, { application }),
  };
}

export type LiveServer = Awaited<ReturnType<typeof startLiveZooKeeper | typeof startLiveNacos>>;

/** The policy of a resource that goes to a new center on this server, whose credentials go into a Secret. */
export async function policyFor(scenario: Scenario, server: StoreServer, spec: object = {}) {
  const { username = '', password = '' } = parseAddress(server.address);
  const name = `login-${server.port}`;
  await scenario.secret(name, { username, password });
  const center = await scenario.center(server.address.replace(/\/\/.*@/, '//'), {
    credentialsSecretRef: { name },
    ...spec,
  });
  await center.ready();
  return { centers: [center.name] };
}

import { type Backdoor, outsideView } from '../nacos/outside-view.js';
import { freePortPair, GRPC_OFFSET } from '../nacos/ports.js';
import { openGrpcPort } from './grpc-port.js';
import { openHttpPort } from './http-port.js';
import type { SimulatorOptions } from './options.js';
import { createState, type State } from './state.js';

/**
 * A Nacos in this process, for machines that have no real one and for faults that a real one shows only by chance.
 * Its address is for the default namespace, and holds the credentials and settings that the options call for.
 */
export async function startNacosSimulator(options: SimulatorOptions = {}) {
  const state = createState(options);
  const { configs, services, users } = state;
  const port = await freePortPair();
  const listen = async () => ({
    http: await openHttpPort(state, port),
    grpc: await openGrpcPort(state, port + GRPC_OFFSET),
  });
  let ports = await listen();

  async function kill() {
    ports.grpc.close();
    await ports.http.close();
    services.clear();
  }

  const query = [
    ...(options.tls ? ['tls=true', `tls-ca-file=${options.tls.ca.certFile}`] : []),
    ...(options.contextPath === undefined ? [] : [`contextPath=${options.contextPath}`]),
  ].join('&');
  const credentials = options.login === true ? `${users.username}:${users.password}@` : '';

  return {
    ...outsideView(backdoorOf(state)),
    address: `nacos://${credentials}127.0.0.1:${port}${query && `?${query}`}`,
    port,
    writeCount: async () => configs.writes,
    kill,
    async restart({ wiped = false } = {}) {
      if (wiped) for (const table of [configs.database, configs.cache]) table.clear();
      ports = await listen();
    },
    stop: kill,

    /** The server's insides, to set faults with. A config's path there is a slash and its key. */
    configs,
    users,
    signatures: state.signatures,
    requests: state.requests,
    /** The open gRPC connections, each with what it listens to and a way to push. */
    connections: () => [...ports.grpc.connections.values()],
  };
}

function backdoorOf({ configs, services }: State): Backdoor {
  return {
    cached: async (key) => configs.cache.get(`/${key}`)?.content,
    stored: async (key) => configs.database.get(`/${key}`)?.content,
    publish: async (key, content, casMd5) => configs.publish(`/${key}`, content, casMd5),
    delete: async (key) => configs.delete(`/${key}`),
    keys: async () => configs.list('').map(({ group, dataId }) => `${group}/${dataId}`),
    async setInstance({ serviceName, groupName, ...instance }, present) {
      const owner = `${instance.ip}:${instance.port}`;
      services.set({ namespace: 'public', groupName, serviceName }, owner, present ? [instance] : []);
    },
  };
}

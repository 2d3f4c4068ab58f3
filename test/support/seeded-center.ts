import { parseAddress } from '../../src/dubbo/address.js';
import type { RecordId } from '../../src/dubbo/identity.js';
import { createStore } from '../../src/stores/schemes.js';
import { appRecord, definitionRecord } from '../../src/sync/record.js';
import type { StoreServer } from '../testbed/store-server.js';

/** Puts records into a center as another writer would. Each call gives the key. */
export function seederOf(server: StoreServer, group?: string) {
  const store = createStore(parseAddress(server.address, { group }));
  async function put(id: RecordId, value = '') {
    await server.put(store.keyOf(id), value);
    return store.keyOf(id);
  }
  return {
    put,
    keyOf: (id: RecordId) => store.keyOf(id),
    revision(application: string, revision: string, interfaces: string[] = [], service: object = {}) {
      const services = interfaces.map((name) => ({ name, protocol: 'tri', ...service }));
      const { id, value } = appRecord({ application, revision, services });
      return put(id, value);
    },
    definition(interfaceName: string, application: string) {
      const { id, value } = definitionRecord({ interfaceName, application, side: 'provider' });
      return put(id, value);
    },
    mapping: (interfaceName: string, value: string) => put({ kind: 'mapping', interfaceName }, value),
  };
}

/** Everything that a server holds. */
export async function contentsOf(server: StoreServer) {
  const keys = (await server.keys()).sort();
  return Object.fromEntries(await Promise.all(keys.map(async (key) => [key, await server.get(key)])));
}

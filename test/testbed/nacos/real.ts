import { randomUUID } from 'node:crypto';
import { formatEndpoint, parseAddress } from '../../../src/dubbo/address.js';
import { httpBackdoor, httpClient, nameOf } from './http-backdoor.js';
import { type NacosServer, outsideView } from './outside-view.js';

/** Adds parameters, given as `name=value&…`, to an address that may have some. */
export function withParameters(address: string, query: string) {
  return `${address}${address.includes('?') ? '&' : '?'}${query}`;
}

/** A fresh namespace on a Nacos that somebody else runs. The user must be allowed to read and write in any namespace. */
export async function joinRealNacos(address: string): Promise<NacosServer> {
  const { endpoints, parameters, ...credentials } = parseAddress(address);
  const { host, port = 8848 } = endpoints[0];
  const base = `http://${formatEndpoint({ host, port })}${parameters.contextPath ?? '/nacos'}`;
  const http = httpClient(base);
  await http.logIn(credentials);
  const isThird = (await http.send('GET', '/v3/admin/core/state')).status === 200;
  const namespace = `test-${randomUUID()}`;
  const door = httpBackdoor(http, isThird ? 'Nacos 3' : 'Nacos 2', namespace);
  // A user who may not create it can still work in it, and commands then warn that it is not listed.
  const namespaces = isThird ? '/v3/admin/core/namespace' : '/v1/console/namespaces';
  const named = { namespaceId: namespace, customNamespaceId: namespace, namespaceName: `name-of-${namespace}` };
  await http.send('POST', namespaces, named);
  const everSeen = new Set<string>();
  const notOurs = async () => {
    throw new Error('the server at NACOS_ADDRESS is not ours to kill; use startNacosSimulator');
  };

  return {
    ...outsideView(door),
    address: withParameters(address, `namespace=${namespace}`),
    port,
    /** Nacos keeps no count, but a history for each config, which outlives it. */
    async writeCount() {
      for (const key of await door.keys()) everSeen.add(key);
      const path = isThird ? '/v3/admin/cs/history/list' : '/v1/cs/history';
      let count = 0;
      for (const key of everSeen) {
        const firstLine = { ...nameOf(key, namespace), search: 'accurate', pageNo: '1', pageSize: '1' };
        count += (await http.json('GET', path, firstLine)).totalCount;
      }
      return count;
    },
    kill: notOurs,
    restart: notOurs,
    async stop() {
      for (const key of await door.keys()) await door.delete(key);
      await http.send('DELETE', namespaces, named);
    },
  };
}

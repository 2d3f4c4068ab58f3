import type { Address } from '../../dubbo/address.js';
import type { Parameters } from '../../dubbo/parameters.js';
import { isObject, parseJson } from '../../support/json.js';
import type { Logger } from '../../support/log.js';
import { StoreError } from '../errors.js';
import { timeoutOf } from '../parameters.js';
import { Reconnector } from '../reconnector.js';
import type { Instance, InterfaceProvider, Registry } from '../registry-contract.js';
import { formDecode, formEncode, isNodeName, rootPath } from './layout.js';
import { routesTo, type Session } from './session.js';

const CALLS_IN_FLIGHT = 256;
const HOST_AND_PORT = /:\d+$/;

/** Checks the address, throwing `InvalidCenter` if it is wrong, and opens no connection. */
export function createZooKeeperRegistry(address: Address, log: Logger): Registry {
  const { group } = address.parameters;
  const [instanceRoot, providerRoot] = [rootPath(group || 'services'), rootPath(group || 'dubbo')];
  const routes = routesTo(address, (session) => Promise.resolve(session));
  const reconnector = new Reconnector(routes, timeoutOf(address), {
    log,
    onUp: () => undefined,
    onDown: (error) => log.debug({ cause: error.message }, 'the registry is down'),
  });

  return {
    async instances(application) {
      const session = await reconnector.session();
      const applications = application === undefined ? await session.children(instanceRoot) : [application];
      const nodes = await gather(applications.filter(isNodeName), async (name) => {
        const ids = await session.children(`${instanceRoot}/${name}`);
        // A group is one root for everything, the metadata center's thousands of nodes included.
        const candidates = /^(metadata|mapping|config)$/.test(name) ? ids.filter((id) => HOST_AND_PORT.test(id)) : ids;
        return candidates.map((id) => ({ name, path: `${instanceRoot}/${name}/${id}` }));
      });
      return gather(nodes, ({ name, path }) => readInstance(session, name, path));
    },

    async providers(interfaceName) {
      const session = await reconnector.session();
      const folders = interfaceName === undefined ? await session.children(providerRoot) : [formEncode(interfaceName)];
      return gather(folders.filter(isNodeName), async (folder) => {
        const urls = await session.children(`${providerRoot}/${folder}/providers`);
        return urls.flatMap((url) => readProvider(formDecode(folder), formDecode(url)));
      });
    },

    async consumers(interfaceName) {
      const folder = formEncode(interfaceName);
      if (!isNodeName(folder)) return [];
      const urls = await (await reconnector.session()).children(`${providerRoot}/${folder}/consumers`);
      return urls.map((url) => parametersOf(formDecode(url)));
    },

    close: () => reconnector.close(),
  };
}

async function gather<Item, Found>(items: Item[], find: (item: Item) => Promise<Found[]>): Promise<Found[]> {
  const found: Found[][] = [];
  for (let at = 0; at < items.length; at += CALLS_IN_FLIGHT) {
    found.push(...(await Promise.all(items.slice(at, at + CALLS_IN_FLIGHT).map(find))));
  }
  return found.flat();
}

/** Reads Curator's envelope. Nothing for an instance that has just left, or a node of another kind. */
async function readInstance(session: Session, application: string, path: string): Promise<Instance[]> {
  const node = await session.get(path);
  const envelope = node && parseJson(node.text);
  const { address, port, payload } = isObject(envelope) ? envelope : {};
  if (typeof address !== 'string' || typeof port !== 'number') {
    if (!node || !HOST_AND_PORT.test(path)) return [];
    throw new StoreError(
      'StoreFailed',
      `${path} does not say which revision its instance uses; fix or remove the node`,
    );
  }
  const metadata = isObject(payload) && isObject(payload['metadata']) ? payload['metadata'] : {};
  const { 'dubbo.metadata.revision': revision, 'dubbo.metadata.storage-type': storage } = metadata;
  const advertised = typeof revision === 'string' && !/^0?$/.test(revision) ? revision : undefined;
  return [{ application, address: `${address}:${port}`, revision: advertised, remote: storage === 'remote' }];
}

function parametersOf(url: string): Parameters {
  return Object.fromEntries(
    [...url.matchAll(/[?&]([^=&]+)=([^&]*)/g)].map(([, name = '', value = '']) => [name, value]),
  );
}

/** Not by `URL`: Dubbo's are not escaped, and a provider that we failed to parse would pass for a dead one. */
function readProvider(interfaceName: string, url: string): InterfaceProvider[] {
  const [, address] = /^[^/]+:\/\/(?:[^/?]*@)?([^/?]*)/.exec(url) ?? [];
  const [, application] = /[?&]application=([^&]+)/.exec(url) ?? [];
  return address === undefined ? [] : [{ interfaceName, application, address }];
}

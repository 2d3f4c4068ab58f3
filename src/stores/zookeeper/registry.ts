import type { Address } from '../../dubbo/address.js';
import type { Parameters } from '../../dubbo/parameters.js';
import { isObject, parseJson } from '../../support/json.js';
import type { Logger } from '../../support/log.js';
import { StoreError } from '../errors.js';
import { timeoutOf } from '../parameters.js';
import { Reconnector } from '../reconnector.js';
import type { Instance, InterfaceProvider, Registry } from '../registry-contract.js';
import { formDecode, formEncode, isNodeName, rootPath } from './layout.js';
import { type Folder, foldersIn, gather, orNothing, type Roots } from './roots.js';
import { routesTo, type Session } from './session.js';

const HOST_AND_PORT = /:\d+$/;
/** A group is one root for everything, and these have the metadata center's thousands of nodes. */
const RECORD_FOLDERS = ['metadata', 'mapping'];

/** Checks the address, throwing `InvalidCenter` if it is wrong, and opens no connection. */
export function createZooKeeperRegistry(address: Address, log: Logger): Registry {
  const { group, rootPath: givenRoot, 'search-roots': search } = address.parameters;
  // For Dubbo, a rootPath that names the default is none.
  const chosenRoot = givenRoot?.toLowerCase() === '/services' ? undefined : givenRoot;
  const [instanceRoot, providerRoot] = [rootPath(chosenRoot || group || 'services'), rootPath(group || 'dubbo')];
  const searches = search !== 'false';
  // Up to 3.0.8, Dubbo registers under /services whatever its address says.
  const instanceRoots: Roots = { own: instanceRoot, usual: ['/services', ...(group ? [providerRoot] : [])], searches };
  const providerRoots: Roots = { own: providerRoot, usual: [], searches };
  const routes = routesTo(address, (session) => Promise.resolve(session));
  const reconnector = new Reconnector(routes, timeoutOf(address), {
    log,
    onUp: () => undefined,
    onDown: (error) => log.debug({ cause: error.message }, 'the registry is down'),
  });
  let listedFolders = 0;

  async function foldersFor(session: Session, roots: Roots, name: string | undefined): Promise<Folder[]> {
    const folders = await foldersIn(session, roots, name);
    if (name === undefined) listedFolders = folders.length;
    return folders;
  }

  return {
    async instances(application) {
      const session = await reconnector.session();
      const folders = (await foldersFor(session, instanceRoots, application)).filter(
        ({ root, name }) => name === application || root === '/services' || !RECORD_FOLDERS.includes(name),
      );
      const nodes = await gather(folders, async (folder) => {
        const ids = await orNothing(folder, session.children(folder.path));
        const mayHoldOthers = folder.isGuess || RECORD_FOLDERS.includes(folder.name);
        return ids
          .filter((id) => !mayHoldOthers || id.includes(':'))
          .map((id) => ({ folder, path: `${folder.path}/${id}` }));
      });
      return gather(nodes, ({ folder, path }) => orNothing(folder, readInstance(session, folder, path)));
    },

    async providers(interfaceName) {
      const session = await reconnector.session();
      const folders = await foldersFor(session, providerRoots, interfaceName && formEncode(interfaceName));
      return gather(folders, async (folder) => {
        const urls = await orNothing(folder, session.children(`${folder.path}/providers`));
        return urls.flatMap((url) => readProvider(folder, formDecode(url)));
      });
    },

    async consumers(interfaceName) {
      const folder = formEncode(interfaceName);
      if (!isNodeName(folder)) return [];
      const urls = await (await reconnector.session()).children(`${providerRoot}/${folder}/consumers`);
      return urls.map((url) => parametersOf(formDecode(url)));
    },

    listedFolders: () => listedFolders,
    close: () => reconnector.close(),
  };
}

/** Reads Curator's envelope. Nothing for an instance that has just left, or a node of another kind. */
async function readInstance(session: Session, folder: Folder, path: string): Promise<Instance[]> {
  const node = await session.get(path);
  const envelope = node && parseJson(node.text);
  const { address, port, payload } = isObject(envelope) ? envelope : {};
  if (typeof address !== 'string' || typeof port !== 'number') {
    if (!node || folder.isGuess || !HOST_AND_PORT.test(path)) return [];
    throw new StoreError(
      'StoreFailed',
      `${path} does not say which revision its instance uses; fix or remove the node`,
    );
  }
  const metadata = isObject(payload) && isObject(payload['metadata']) ? payload['metadata'] : {};
  const { 'dubbo.metadata.revision': revision, 'dubbo.metadata.storage-type': storage } = metadata;
  const advertised = typeof revision === 'string' && !/^0?$/.test(revision) ? revision : undefined;
  // Other programs register through Curator too.
  if (folder.isGuess && revision === undefined) return [];
  const instance = { application: folder.name, address: `${address}:${port}`, revision: advertised };
  return [{ ...instance, remote: storage === 'remote', ...folder.place }];
}

function parametersOf(url: string): Parameters {
  return Object.fromEntries(
    [...url.matchAll(/[?&]([^=&]+)=([^&]*)/g)].map(([, name = '', value = '']) => [name, value]),
  );
}

/** Not by `URL`: Dubbo's are not escaped, and a provider that we failed to parse would pass for a dead one. */
function readProvider({ name, place }: Folder, url: string): InterfaceProvider[] {
  const [, address] = /^[^/]+:\/\/(?:[^/?]*@)?([^/?]*)/.exec(url) ?? [];
  const [, application] = /[?&]application=([^&]+)/.exec(url) ?? [];
  // A copy, since a part of a string keeps the whole URL in memory.
  return address === undefined
    ? []
    : [structuredClone({ interfaceName: formDecode(name), application, address, ...place })];
}

import { type Address, rootOf } from '../dubbo/address.js';
import { parseColonKey } from '../dubbo/identity.js';
import { silentLogger } from '../support/log.js';
import { Database } from './nacos/database.js';
import { HttpPool } from './nacos/http-pool.js';
import { escapeName, formatKey } from './nacos/layout.js';
import { tenantOn } from './nacos/namespaces.js';
import { settingsOf as nacosSettingsOf } from './nacos/settings.js';
import { timeoutOf } from './parameters.js';
import { Reconnector, type Route } from './reconnector.js';
import { nameOf } from './redis/connection.js';
import { openTopology } from './redis/session.js';
import { settingsOf as redisSettingsOf } from './redis/settings.js';
import type { Topology } from './redis/topology.js';
import { rootPath } from './zookeeper/layout.js';
import { routesTo } from './zookeeper/session.js';

/** Another value of `group` under which the same server holds Dubbo's records, and a key that shows it. */
export interface OtherGroup {
  readonly group: string;
  readonly key: string;
}

const FINDERS = new Map([
  ['zookeeper', onZooKeeper],
  ['redis', onRedis],
  ['rediss', onRedis],
  ['nacos', onNacos],
]);

/** A store sees only its own group, so this looks around on a connection of its own. Sorted; none for a plug-in. */
export async function findOtherGroups(address: Address): Promise<OtherGroup[]> {
  const found = (await FINDERS.get(address.scheme)?.(address)) ?? [];
  const byGroup = new Map(found.sort((a, b) => (a.key < b.key ? -1 : 1)).map((each) => [each.group, each]));
  return [...byGroup.values()];
}

/** The root and the nodes right below it; deeper lie other people's trees. */
function onZooKeeper(address: Address): Promise<OtherGroup[]> {
  const routes = routesTo(address, (session) => Promise.resolve(session));
  return inSession(routes, address, async (session) => {
    const folders = ['/', ...(await session.children('/'))]
      .filter((group) => rootPath(group) !== rootPath(rootOf(address)))
      .flatMap((group) => ['mapping', 'metadata'].map((name) => ({ group, key: `${rootPath(group)}/${name}` })));
    // A node that is closed to us is not ours to report on.
    const stats = await Promise.all(folders.map(({ key }) => session.stat(key).catch(() => undefined)));
    return folders.filter((_, index) => stats[index]?.numChildren);
  });
}

/** Only the mapping hash has the group in its name. */
function onRedis(address: Address): Promise<OtherGroup[]> {
  const settings = redisSettingsOf(address);
  const routes = settings.servers.map(
    (server): Route<Topology> => ({ server: nameOf(server), open: (scope) => openTopology(server, settings, scope) }),
  );
  return inSession(routes, address, async ({ masters }) => {
    const keys: string[] = [];
    for (const master of masters) {
      let cursor = '0';
      do {
        const reply = await master.call(['SCAN', cursor, 'MATCH', '?*:mapping', 'TYPE', 'hash', 'COUNT', 1000]);
        const [next, page] = reply as [Buffer, Buffer[]];
        keys.push(...page.map(String));
        cursor = String(next);
      } while (cursor !== '0');
    }
    return keys
      .map((key) => ({ group: key.replace(/:mapping$/, ''), key }))
      .filter(({ group }) => group !== rootOf(address));
  });
}

/** Only definitions are kept by group. */
async function onNacos(address: Address): Promise<OtherGroup[]> {
  const settings = nacosSettingsOf(address);
  const pool = new HttpPool(settings);
  try {
    return await pool.use(async (http) => {
      const version = await http.version();
      const found: OtherGroup[] = [];
      for await (const page of new Database(http, tenantOn(version, settings), version).pages()) {
        const others = page.filter(
          ({ group, dataId }) => group !== escapeName(rootOf(address)) && parseColonKey(dataId),
        );
        found.push(...others.map((config) => ({ group: config.group, key: formatKey(config) })));
      }
      return found;
    });
  } finally {
    pool.close();
  }
}

async function inSession<Session, Result>(
  routes: readonly Route<Session>[],
  address: Address,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const context = { log: silentLogger, onUp: () => undefined, onDown: () => undefined };
  const reconnector = new Reconnector(routes, timeoutOf(address), context);
  try {
    return await work(await reconnector.session());
  } finally {
    await reconnector.close();
  }
}

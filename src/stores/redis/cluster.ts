import { Command as LibraryCommand } from 'ioredis';
import { formatEndpoint } from '../../dubbo/address.js';
import { StoreError } from '../errors.js';
import type { SessionScope } from '../session-scope.js';
import { Connection, nameOf } from './connection.js';
import { explain, Refusal } from './refusal.js';
import type { Login, Server } from './settings.js';
import { TOPOLOGY_CHECK_MS, type Topology } from './topology.js';

const MAX_REDIRECTS = 3;

interface SlotRange {
  readonly first: number;
  readonly last: number;
  readonly master: Server;
}

/**
 * Routes commands by slot, over one connection to each master. The cluster client of ioredis would replace those
 * connections unseen, and client tracking would end with them. `onResharded` is called when slots have moved.
 */
export async function openCluster(
  seed: Server,
  login: Login,
  scope: SessionScope,
  onResharded: () => void,
): Promise<Topology> {
  const discovery = await Connection.open(seed, login, scope);
  let ranges = await readSlots(discovery);
  if (!(await discovery.ask(['CLUSTER', 'INFO']))?.includes('cluster_state:ok'))
    throw discovery.lose('the cluster is down');
  const servers = new Map(ranges.map(({ master }) => [formatEndpoint(master), master]));
  const masters = await Promise.all([...servers.values()].map((server) => Connection.open(server, login, scope)));

  function connectionTo(wanted: Server | undefined): Connection {
    const found = masters.find(({ server }) => server.port === wanted?.port && server.host === wanted.host);
    if (!found) throw discovery.lose("the cluster's masters changed");
    return found;
  }

  async function refresh(): Promise<void> {
    const current = await readSlots(discovery);
    if (JSON.stringify(current) === JSON.stringify(ranges)) return;
    for (const { master } of current) connectionTo(master);
    ranges = current;
    onResharded();
  }

  const send: Topology['send'] = async (slot, command, via) => {
    let target = connectionTo(ranges.find(({ first, last }) => first <= slot && slot <= last)?.master);
    for (let redirects = 0, asking = false; ; redirects++) {
      try {
        const connection = via?.(target) ?? target;
        return (await Promise.all([asking && connection.call(['ASKING']), connection.call(command)]))[1];
      } catch (error) {
        // A redirected command has not run, so sending it on replays nothing.
        const [, kind, host, port] =
          (error instanceof Refusal && /^(MOVED|ASK) \d+ (.*):(\d+)$/.exec(error.message)) || [];
        if (!kind) throw error;
        if (redirects === MAX_REDIRECTS) throw new Refusal('TRYAGAIN');
        target = connectionTo({ host: host || target.server.host, port: Number(port) });
        asking = kind === 'ASK';
      }
    }
  };

  scope.every(TOPOLOGY_CHECK_MS, () => {
    refresh().catch((error: unknown) => scope.abort(StoreError.from(error)));
  });
  return { masters, send, slotOf: (key) => new LibraryCommand('get', [key]).getSlot() };
}

async function readSlots(discovery: Connection): Promise<SlotRange[]> {
  const reply = await discovery.call(['CLUSTER', 'SLOTS']).catch((error: unknown) => {
    if (!(error instanceof Refusal) || error.code !== 'ERR') throw explain(error, 'CLUSTER SLOTS');
    throw new StoreError('InvalidCenter', `${nameOf(discovery.server)} is not part of a cluster; drop cluster=true`);
  });
  return (reply as [number, number, [Buffer | null, number]][])
    .map(([first, last, [host, port]]) => ({
      first,
      last,
      master: { host: host?.toString() || discovery.server.host, port },
    }))
    .sort((one, other) => one.first - other.first);
}

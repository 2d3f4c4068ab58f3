import { formatEndpoint } from '../../dubbo/address.js';
import { StoreError } from '../errors.js';
import type { SessionScope } from '../session-scope.js';
import { type Command, Connection, nameOf } from './connection.js';
import { explain } from './refusal.js';
import { replicationBarrier } from './replication.js';
import type { Login, RedisSettings, Server } from './settings.js';

export const TOPOLOGY_CHECK_MS = 500;

/** The masters that hold the data, for as long as they stay the same: a failover ends the session. */
export interface Topology {
  readonly masters: readonly Connection[];
  /** Keys can share a command only when they share a slot. */
  slotOf(key: string): number;
  /** `via` picks another connection to the slot's master. */
  send(slot: number, command: Command, via?: (master: Connection) => Connection): Promise<unknown>;
  /** Resolves once a failover can no longer take back the changes made so far, where that can be known. */
  readonly awaitReplication?: () => Promise<void>;
}

export async function openStandalone(server: Server, login: Login, scope: SessionScope): Promise<Topology> {
  const master = await Connection.open(server, login, scope);
  const info = (await master.ask(['INFO'])) ?? '';
  const [, mode] = /_mode:(cluster|sentinel)/.exec(info) ?? [];
  if (mode) {
    const fix = mode === 'cluster' ? 'cluster=true' : 'sentinel-master=NAME';
    throw new StoreError('InvalidCenter', `${nameOf(server)} runs in ${mode} mode; add ${fix} to the address`);
  }
  return singleMaster(master, info.includes('role:slave'));
}

export async function openThroughSentinel(
  server: Server,
  { login, sentinel }: RedisSettings & { sentinel: object },
  scope: SessionScope,
): Promise<Topology> {
  const discovery = await Connection.open(server, sentinel.login, scope);

  async function locate(): Promise<Server> {
    const reply = await discovery.ask(['SENTINEL', 'GET-MASTER-ADDR-BY-NAME', sentinel.master]);
    const [host, port] = reply?.split(',') ?? [];
    if (host && port) return { host, port: Number(port) };
    const problem = `${nameOf(server)} names no master "${sentinel.master}"`;
    throw new StoreError('InvalidCenter', `${problem}; check sentinel-master, and that the address lists sentinels`);
  }

  const master = await Connection.open(await locate(), login, scope);
  const info = (await master.ask(['INFO', 'replication'])) ?? '';
  if (info.includes('role:slave')) throw master.lose('it is not a master yet');
  // A deposed master goes on taking writes, and then loses them. Only the sentinel knows.
  scope.every(TOPOLOGY_CHECK_MS, () => {
    locate().then(
      (current) => formatEndpoint(current) === formatEndpoint(master.server) || master.lose('it was failed over'),
      (error: unknown) => scope.abort(explain(error, 'SENTINEL')),
    );
  });
  const replicas = info.match(/state=online/g)?.length ?? 0;
  return { ...singleMaster(master, false), awaitReplication: replicationBarrier(master, replicas, scope) };
}

function singleMaster(master: Connection, isReplica: boolean): Topology {
  const send: Topology['send'] = async (_slot, command, via) => {
    const reply = await (via?.(master) ?? master).call(command);
    // Scripts report refusals key by key. After a failover behind a host name, a new connection finds the new master.
    const demoted = !isReplica && command[0] === 'EVAL' && String(reply).includes('READONLY');
    if (demoted) throw master.lose('it became a replica');
    return reply;
  };
  return { masters: [master], slotOf: () => 0, send };
}

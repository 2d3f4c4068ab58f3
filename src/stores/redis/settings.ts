import type { Address, Endpoint } from '../../dubbo/address.js';
import { StoreError } from '../errors.js';
import { millisecondsOf, timeoutOf } from '../parameters.js';
import { hasTlsParameters, type TlsOptions, tlsOptionsOf } from '../tls.js';

export type Server = Required<Endpoint>;

/** How to open a connection, to a data server or to a sentinel. */
export interface Login {
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly database: number;
  readonly tls: TlsOptions | undefined;
  readonly timeoutMs: number;
}

export interface RedisSettings {
  /** The server, the seeds of a cluster, or the sentinels. */
  readonly servers: readonly Server[];
  readonly login: Login;
  readonly clustered: boolean;
  readonly sentinel: { readonly master: string; readonly login: Login } | undefined;
  readonly pollPeriodMs: number;
}

/** Throws `InvalidCenter` for an address that cannot work. */
export function settingsOf(address: Address): RedisSettings {
  const { endpoints, parameters } = address;
  const { cluster = 'false', 'sentinel-master': master } = parameters;
  const clustered = cluster.toLowerCase() === 'true';
  if (endpoints.length === 0) throw invalid('the address names no server; write it like redis://host:6379');
  if (!/^(true|false)$/i.test(cluster)) throw invalid('cluster must be true or false');
  if (clustered && master) throw invalid('give either cluster=true or sentinel-master, not both');

  const login = loginOf(address, clustered);
  const sentinelLogin = { username: parameters['sentinel-username'], password: parameters['sentinel-password'] };
  const servers = endpoints.map(({ host, port = master ? 26379 : 6379 }) => ({ host, port }));
  return {
    // Dubbo reads a standalone center from its first server only, so no other may get our writes.
    servers: clustered || master ? servers : servers.slice(0, 1),
    login,
    clustered,
    sentinel: master ? { master, login: { ...login, ...sentinelLogin, database: 0 } } : undefined,
    pollPeriodMs: millisecondsOf(address, 'poll-period', 5000),
  };
}

function loginOf(address: Address, clustered: boolean): Login {
  const { scheme, username, password, parameters } = address;
  const database = parameters['database'] || '0';
  if (!/^\d{1,9}$/.test(database)) throw invalid('database must be a whole number');
  if (scheme !== 'rediss' && hasTlsParameters(address)) throw invalid('TLS settings need a rediss:// address');
  if (username && !password)
    throw invalid('a username needs a password; a password alone is written redis://:password@host');
  const tls = scheme === 'rediss' ? tlsOptionsOf(address) : undefined;
  return { username, password, database: clustered ? 0 : Number(database), tls, timeoutMs: timeoutOf(address) };
}

function invalid(problem: string): StoreError {
  return new StoreError('InvalidCenter', problem);
}

import type zookeeper from 'node-zookeeper-client';
import { type Address, formatEndpoint } from '../../dubbo/address.js';
import { InFlight } from '../../support/in-flight.js';
import { StoreError, unreachable } from '../errors.js';
import { timeoutOf } from '../parameters.js';
import type { Route } from '../reconnector.js';
import type { SessionScope } from '../session-scope.js';
import { startHeartbeat } from '../timeouts.js';
import { optionalTlsOf } from '../tls.js';
import { type ClientOptions, credentialsRefused, SingleUseClient } from './client.js';

const DEFAULT_PORT = 2181;

/** The error codes that are answers rather than failures. */
const ANSWERS = { [-101]: 'no node', [-103]: 'bad version', [-110]: 'node exists', [-111]: 'not empty' } as const;
type Answer = (typeof ANSWERS)[keyof typeof ANSWERS];

export type Stat = zookeeper.Stat;
export type Acl = zookeeper.ACL[];
export type Outcome = 'done' | Answer;

type Settle<T> = (error: object | null | undefined, result: T) => void;

/** The ways into an ensemble, one for each server. Throws `InvalidCenter` for an address that cannot work. */
export function routesTo<T>(address: Address, prepare: (session: Session) => Promise<T>): Route<T>[] {
  const { endpoints, username, password } = address;
  if (endpoints.length === 0) {
    throw new StoreError('InvalidCenter', 'the address names no server; write it like zookeeper://host:2181');
  }
  const tls = optionalTlsOf(address);
  const timeoutMs = timeoutOf(address);
  const digest = (username ?? password) ? `${username ?? ''}:${password ?? ''}` : undefined;
  return endpoints.map(({ host, port = DEFAULT_PORT }) => {
    const server = `ZooKeeper at ${formatEndpoint({ host, port })}`;
    return {
      server,
      open: async (scope) => prepare(await Session.open({ host, port, tls, server, digest }, timeoutMs, scope)),
    };
  });
}

/**
 * ZooKeeper's calls as promises, on one connection. Opening a session is itself a write that the server must catch up
 * with, so a new one never sees older data than the one that it replaces.
 */
export class Session {
  readonly #client: SingleUseClient;
  readonly #server: string;
  readonly #scope: SessionScope;
  readonly #pending = new InFlight<(failure: StoreError) => void>();

  static async open(options: ClientOptions, timeoutMs: number, scope: SessionScope): Promise<Session> {
    const session = new Session(options, scope);
    await session.#client.connected;
    // This also keeps the session alive: the library stops pinging while notifications arrive.
    startHeartbeat(scope, { server: options.server, timeoutMs }, session.#client.socket, () => session.stat('/'));
    return session;
  }

  private constructor(options: ClientOptions, scope: SessionScope) {
    this.#client = new SingleUseClient(options, scope);
    this.#server = options.server;
    this.#scope = scope;
    scope.onAbort((failure) => {
      for (const reject of this.#pending) reject(failure);
    });
  }

  /** `onChange` fires once, also when the node is created. Pass the same function every time. */
  async stat(path: string, onChange?: Watcher): Promise<Stat | undefined> {
    const stat = await this.#call<Stat | null>(path, (client, settle) =>
      onChange ? client.exists(path, onChange, settle) : client.exists(path, settle),
    );
    return typeof stat === 'string' ? undefined : (stat ?? undefined);
  }

  /** `onChange` is set only on a node that exists. */
  async get(path: string, onChange?: Watcher): Promise<{ text: string; stat: Stat } | undefined> {
    const node = await this.#call<{ text: string; stat: Stat }>(path, (client, settle) => {
      const done = (error: object | null, data: Buffer | undefined, stat: Stat): void =>
        settle(error, { text: data?.toString() ?? '', stat });
      if (onChange) client.getData(path, onChange, done);
      else client.getData(path, done);
    });
    return typeof node === 'string' ? undefined : node;
  }

  /** None for a node that does not exist. */
  async children(path: string): Promise<string[]> {
    const names = await this.#call<string[]>(path, (client, settle) => client.getChildren(path || '/', settle));
    return typeof names === 'string' ? [] : names;
  }

  /** Creates the parents, which hold no data, and then the node: all of them or none. */
  create(path: string, data: Buffer, acl: Acl, parents: readonly string[] = []): Promise<Outcome> {
    if (parents.length === 0) return this.#change(path, (client, done) => client.create(path, data, acl, done));
    return this.#change(path, (client, done) => {
      // Only creations go in a transaction: there the library reads version 0 as "any version".
      const transaction = client.transaction();
      for (const parent of parents) transaction.create(parent, Buffer.alloc(0), acl);
      transaction.create(path, data, acl).commit(done);
    });
  }

  set(path: string, data: Buffer, version: number): Promise<Outcome> {
    return this.#change(path, (client, done) => client.setData(path, data, version, done));
  }

  delete(path: string, version: number): Promise<Outcome> {
    return this.#change(path, (client, done) => client.remove(path, version, done));
  }

  #change(
    path: string,
    send: (client: zookeeper.Client, done: (error: object | null) => void) => void,
  ): Promise<Outcome> {
    return this.#call<'done'>(path, (client, settle) => send(client, (error) => settle(error, 'done')));
  }

  #call<T>(path: string, send: (client: zookeeper.Client, settle: Settle<T>) => void): Promise<T | Answer> {
    return new Promise((resolve, reject) => {
      if (this.#scope.failure) throw this.#scope.failure;
      const end = this.#pending.add(reject);
      send(this.#client.next(), (error, result) => {
        end();
        const { code = 0 } = (error ?? {}) as { code?: number };
        if (!error) resolve(result);
        else if (code in ANSWERS) resolve(ANSWERS[code as keyof typeof ANSWERS]);
        else reject(this.#failureOf(code, path));
      });
    });
  }

  #failureOf(code: number, path: string): StoreError {
    switch (code) {
      case -4: // connection loss
      case -112: // session expired
      case -118: // session moved
        return this.#scope.abort(unreachable(this.#server, 'connection closed'));
      case -115: // authentication failed
      case -124: // the server admits only authenticated clients
        return this.#scope.abort(credentialsRefused(this.#server));
      case -102:
        return new StoreError(
          'AuthenticationFailed',
          `ZooKeeper denies access to ${path}; check the username and password, and the ACL of the node and its parent`,
        );
      case -114:
        return new StoreError('InvalidCenter', 'ZooKeeper refuses the acl parameter; check its schemes and ids');
      case -108:
        return new StoreError('ForeignRecord', `${path} lies below an ephemeral node, which is not Dubbo's metadata`);
      case -125:
        return new StoreError('StoreFailed', `${path} would exceed a ZooKeeper quota; raise it or remove old records`);
      default:
        return new StoreError('StoreFailed', `ZooKeeper answered with error ${code} for ${path}; see the server's log`);
    }
  }
}

export type Watcher = (event: { readonly path: string }) => void;

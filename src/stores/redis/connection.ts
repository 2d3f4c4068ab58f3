import { Redis } from 'ioredis';
import { formatEndpoint } from '../../dubbo/address.js';
import { StoreError, unreachable } from '../errors.js';
import type { SessionScope } from '../session-scope.js';
import { startHeartbeat } from '../timeouts.js';
import { handshakeFailure, withServerName } from '../tls.js';
import { explain, ignoreRefusal, Refusal } from './refusal.js';
import type { Login, Server } from './settings.js';

export type Command = readonly [name: string, ...args: (string | number)[]];

/** Left to itself, ioredis queues commands, replays them after a reconnect, and carries on after a failed SELECT. */
const NO_AUTOMATIC_RETRIES = {
  lazyConnect: true,
  retryStrategy: () => null,
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
  maxRetriesPerRequest: 0,
  enableReadyCheck: false,
  disableClientInfo: true,
  connectTimeout: 0,
  disconnectTimeout: 0,
  // Under RESP3 it discards invalidations.
  protocol: 2,
} as const;

/** Replies that say that the server cannot serve anyone just now. */
const OUT_OF_SERVICE = new Set(['LOADING', 'CLUSTERDOWN', 'MASTERDOWN']);

export function nameOf(server: Server): string {
  return `Redis at ${formatEndpoint(server)}`;
}

/** One TCP connection, which ends with its session. Calls fail with a `Refusal` or a `StoreError`. */
export class Connection {
  readonly server: Server;
  readonly #redis: Redis;
  readonly #scope: SessionScope;

  static async open(server: Server, login: Login, scope: SessionScope): Promise<Connection> {
    if (scope.failure) throw scope.failure;
    const connection = new Connection(server, login, scope);
    await connection.#redis.connect().catch(() => Promise.reject(connection.lose('connection closed')));
    await connection.#logIn(login);
    const peer = { server: nameOf(server), timeoutMs: login.timeoutMs };
    startHeartbeat(scope, peer, connection.#redis.stream, () => connection.call(['PING']));
    return connection;
  }

  private constructor(server: Server, { tls }: Login, scope: SessionScope) {
    this.server = server;
    this.#scope = scope;
    const secured = tls && { tls: withServerName(tls, server.host) };
    const redis = (this.#redis = new Redis({ ...server, ...NO_AUTOMATIC_RETRIES, ...secured }));
    redis.on('error', ({ code = 'not a Redis reply' }: NodeJS.ErrnoException) => {
      scope.abort(handshakeFailure(nameOf(server), code) ?? unreachable(nameOf(server), code));
    });
    redis.on('end', () => this.lose('connection closed'));
    scope.onAbort(() => {
      redis.disconnect();
      // Disconnecting alone would first send what is still buffered.
      (redis.stream as Redis['stream'] | undefined)?.destroy();
    });
  }

  /** Strings in the reply come as buffers, since a key that is not Dubbo's may hold any bytes. */
  async call([name, ...args]: Command): Promise<unknown> {
    if (this.#scope.failure) throw this.#scope.failure;
    try {
      return await this.#redis.callBuffer(name, args);
    } catch (error) {
      if (!(error instanceof Error) || error.name !== 'ReplyError') throw this.lose('connection closed');
      const refusal = new Refusal(error.message, name);
      throw OUT_OF_SERVICE.has(refusal.code) ? this.lose(`it answers ${refusal.code}`) : refusal;
    }
  }

  /** For a command that the server or the user's rights may not allow: its reply as text, or `undefined`. */
  async ask(command: Command): Promise<string | undefined> {
    return this.call(command).then(String, ignoreRefusal);
  }

  /** Subscribes to the invalidations that other connections redirect here. `null` stands for every key. */
  async receiveInvalidations(onKeys: (keys: Buffer[] | null) => void): Promise<void> {
    this.#redis.on('messageBuffer', (_channel, keys: unknown) => onKeys(keys as Buffer[] | null));
    await this.call(['subscribe', '__redis__:invalidate']);
  }

  /** Ends the whole session. */
  lose(cause: string): StoreError {
    return this.#scope.abort(unreachable(nameOf(this.server), cause));
  }

  async #logIn({ username, password, database }: Login): Promise<void> {
    const name = nameOf(this.server);
    if (password && !(await this.ask(username ? ['AUTH', username, password] : ['AUTH', password]))) {
      throw new StoreError('AuthenticationFailed', `${name} refused the credentials; check the username and password`);
    }
    await this.call(['PING']).catch((error: unknown) => {
      // After a failed snapshot Redis refuses PING along with writes, and still serves reads.
      if (!(error instanceof Refusal) || !['NOPERM', 'MISCONF'].includes(error.code)) throw explain(error, 'PING');
    });
    if (database !== 0 && !(await this.ask(['SELECT', database]))) {
      throw new StoreError('InvalidCenter', `${name} has no database ${database} for this user; check database`);
    }
  }
}

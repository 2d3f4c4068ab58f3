import { isIP } from 'node:net';
import { Redis } from 'ioredis';
import { formatEndpoint } from '../../dubbo/address.js';
import { StoreError } from '../errors.js';
import { type Lifeline, unreachable } from '../lifeline.js';
import { explain, ignoreRefusal, Refusal } from './refusal.js';
import type { Login, Server } from './settings.js';

export type Command = readonly [name: string, ...args: (string | number)[]];

/** Left to itself, ioredis queues commands, replays them after a reconnect, and carries on after a failed SELECT. */
const NO_INITIATIVE = {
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

/** One TCP connection, which lives and dies with its lifeline. Calls fail with a `Refusal` or a `StoreError`. */
export class Connection {
  readonly server: Server;
  readonly #redis: Redis;
  readonly #lifeline: Lifeline;

  static async open(server: Server, login: Login, lifeline: Lifeline): Promise<Connection> {
    if (lifeline.failure) throw lifeline.failure;
    const connection = new Connection(server, login, lifeline);
    await connection.#redis.connect().catch(() => Promise.reject(connection.lose('connection closed')));
    await connection.#logIn(login);
    lifeline.monitor(nameOf(server), login.timeoutMs, () => connection.call(['PING']));
    return connection;
  }

  private constructor(server: Server, { tls }: Login, lifeline: Lifeline) {
    this.server = server;
    this.#lifeline = lifeline;
    const secured = tls && { tls: { ...(!isIP(server.host) && { servername: server.host }), ...tls } };
    const redis = (this.#redis = new Redis({ ...server, ...NO_INITIATIVE, ...secured }));
    redis.on('error', ({ code = 'not a Redis reply' }: NodeJS.ErrnoException) => {
      if (!/CERT|SIGNATURE|SSL|TLS/.test(code)) return void this.lose(code);
      const mend = "check ca.crt, tls.crt and tls.key, and the names in the server's certificate";
      lifeline.cut(new StoreError('AuthenticationFailed', `TLS with ${nameOf(server)} failed (${code}); ${mend}`));
    });
    redis.on('end', () => this.lose('connection closed'));
    lifeline.onCut(() => {
      redis.disconnect();
      // Disconnecting alone would first send what is still buffered.
      (redis.stream as Redis['stream'] | undefined)?.destroy();
    });
  }

  /** Strings in the reply come as buffers, since a key that is not Dubbo's may hold any bytes. */
  async call([name, ...args]: Command): Promise<unknown> {
    if (this.#lifeline.failure) throw this.#lifeline.failure;
    try {
      return await this.#redis.callBuffer(name, args);
    } catch (error) {
      if (!(error instanceof Error) || error.name !== 'ReplyError') throw this.lose('connection closed');
      const refusal = new Refusal(error.message);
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
    return this.#lifeline.cut(unreachable(nameOf(this.server), cause));
  }

  async #logIn({ username, password, database }: Login): Promise<void> {
    const name = nameOf(this.server);
    if (password && !(await this.ask(username ? ['AUTH', username, password] : ['AUTH', password]))) {
      throw new StoreError('AuthenticationFailed', `${name} refused the credentials; check the username and password`);
    }
    await this.call(['PING']).catch((error: unknown) => {
      if (!(error instanceof Refusal) || error.code !== 'NOPERM') throw explain(error, 'PING');
    });
    if (database !== 0 && !(await this.ask(['SELECT', database]))) {
      throw new StoreError('InvalidCenter', `${name} has no database ${database} for this user; check database`);
    }
  }
}

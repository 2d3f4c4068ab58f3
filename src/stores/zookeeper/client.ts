import type { Socket } from 'node:net';
import zookeeper from 'node-zookeeper-client';
import { StoreError, unreachable } from '../errors.js';
import type { SessionScope } from '../session-scope.js';

/** The private parts of node-zookeeper-client that we reach into, which is why its version is pinned. */
interface ConnectionManager {
  xid: number;
  socket?: Socket;
  packetQueue: { queue: unknown[] };
  connect(): void;
  onSocketData(chunk: Buffer): void;
  onSocketError(error: NodeJS.ErrnoException): void;
  connectTimeoutHandler?: NodeJS.Timeout;
}

const SESSION_TIMEOUT_MS = 30_000;
const LARGEST_REPLY_BYTES = 256 * 2 ** 20;

// The library throws, where nothing can catch it, on any error code newer than itself, such as that of a quota.
const exceptions = zookeeper.Exception as unknown as { create: (code: number, path?: string) => Error };
const createKnownException = exceptions.create;
exceptions.create = (code, path) => {
  try {
    return createKnownException(code, path);
  } catch {
    return Object.assign(new Error(`Exception: ${code}`), { code });
  }
};

export interface ClientOptions {
  /** `host:port` */
  readonly endpoint: string;
  readonly server: string;
  /** `user:password` */
  readonly digest: string | undefined;
}

/**
 * A library client that serves one TCP connection and ends with the session. The library's own reconnection replays
 * calls, loses credentials, chokes on half a reply and never recovers from a wiped server, so it is turned off.
 */
export class SingleUseClient {
  readonly #client: zookeeper.Client;
  readonly #manager: ConnectionManager;
  readonly connected: Promise<void>;

  constructor({ endpoint, server, digest }: ClientOptions, scope: SessionScope) {
    const client = (this.#client = zookeeper.createClient(endpoint, { sessionTimeout: SESSION_TIMEOUT_MS }));
    const manager = (this.#manager = (client as unknown as { connectionManager: ConnectionManager }).connectionManager);
    const lose = (cause: string): void => void scope.abort(unreachable(server, cause));

    manager.xid = 1;
    manager.onSocketError = (error) => lose(error.code ?? 'connection failed');
    manager.onSocketData = inWholeReplies(manager.onSocketData.bind(manager), () => lose('not a ZooKeeper reply'));
    if (digest !== undefined) client.addAuthInfo('digest', Buffer.from(digest));
    client.on('authenticationFailed', () => scope.abort(credentialsRefused(server)));
    client.on('expired', () => lose('session refused'));
    this.connected = new Promise((resolve) => client.once('connected', resolve));

    client.connect();
    // The library calls this again whenever its socket closes.
    manager.connect = () => lose('connection closed');
    client.on('disconnected', () => lose('connection closed'));
    // It opens the socket on the next tick, and there must be one to destroy.
    process.nextTick(() => scope.onAbort(() => this.#destroy()));
  }

  /** The client, ready for one more request. The requests of one tick leave in one packet. */
  next(): zookeeper.Client {
    const { socket } = this.#manager;
    if (socket?.writableCorked === 0) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    // The counter is a 32-bit field that the server only echoes, and the library lets it overflow.
    if (this.#manager.xid > 2 ** 30) this.#manager.xid = 1;
    return this.#client;
  }

  #destroy(): void {
    clearTimeout(this.#manager.connectTimeoutHandler);
    this.#manager.packetQueue.queue = [];
    if (this.#manager.socket?.readyState === 'open') this.#client.close();
    this.#manager.socket?.destroy();
  }
}

export function credentialsRefused(server: string): StoreError {
  return new StoreError('AuthenticationFailed', `${server} refused the credentials; check the username and password`);
}

/** Given several replies at once, the library recurses and copies the rest for each; given nonsense, it throws. */
function inWholeReplies(parse: (reply: Buffer) => void, onNonsense: () => void): (chunk: Buffer) => void {
  let rest: Buffer = Buffer.alloc(0);
  return (chunk) => {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    try {
      while (rest.length >= 4) {
        const end = 4 + rest.readUInt32BE();
        if (end > LARGEST_REPLY_BYTES) throw new RangeError('not the length of a reply');
        if (end > rest.length) return;
        parse(rest.subarray(0, end));
        rest = rest.subarray(end);
      }
    } catch {
      onNonsense();
    }
  };
}

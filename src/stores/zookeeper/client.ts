import { connect, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import zookeeper from 'node-zookeeper-client';
import { StoreError, unreachable } from '../errors.js';
import type { SessionScope } from '../session-scope.js';
import { handshakeFailure, type TlsOptions, withServerName } from '../tls.js';

/** The private parts of node-zookeeper-client that we reach into, which is why its version is pinned. */
interface ConnectionManager {
  xid: number;
  socket?: Socket;
  packetQueue: { queue: unknown[] };
  setState(state: number): void;
  onSocketConnected(): void;
  onSocketData(chunk: Buffer): void;
  onSocketDrain(): void;
}

const CONNECTING = 1;
const SESSION_TIMEOUT_MS = 30_000;
const LARGEST_REPLY_BYTES = 256 * 2 ** 20;

// The library throws, where nothing can catch it, on any error code newer than itself, such as that of a quota. It also
// takes a stack trace for each node that is absent, which is slow and keeps alive every object that the trace passes.
const Exception = zookeeper.Exception as unknown as { prototype: Error; create: (code: number) => Error };
const namesByCode = new Map<unknown, string>(Object.entries(Exception).map(([name, code]) => [code, name]));
Exception.create = (code) => {
  const name = namesByCode.get(code) ?? 'UNKNOWN';
  const exception = Object.create(Exception.prototype) as Error;
  return Object.assign(exception, { code, name, message: `Exception: ${name}[${code}]` });
};

export interface ClientOptions {
  readonly host: string;
  readonly port: number;
  readonly tls: TlsOptions | undefined;
  /** For messages. */
  readonly server: string;
  /** `user:password` */
  readonly digest: string | undefined;
}

/**
 * A library client on one connection of ours, which ends with the session. The library's own connections have no TLS and
 * no IPv6, and its reconnection replays calls, loses credentials, chokes on half a reply and never recovers from a wipe.
 */
export class SingleUseClient {
  readonly #client: zookeeper.Client;
  readonly #manager: ConnectionManager;
  readonly socket: Socket;
  readonly connected: Promise<void>;

  constructor({ host, port, tls, server, digest }: ClientOptions, scope: SessionScope) {
    const client = (this.#client = zookeeper.createClient('unused', { sessionTimeout: SESSION_TIMEOUT_MS }));
    const manager = (this.#manager = (client as unknown as { connectionManager: ConnectionManager }).connectionManager);
    const socket = (this.socket = tls ? connectTls({ host, port, ...withServerName(tls, host) }) : connect(port, host));
    const lose = (cause: string): void => void scope.abort(unreachable(server, cause));
    // A port of the other kind, or one that wants a client certificate, just hangs up.
    let hint = tls ? '; is this its secure port, and does it accept tls.crt?' : '; a secure port needs tls=true';
    const onError = ({ code = 'connection failed' }: NodeJS.ErrnoException): void =>
      void scope.abort(
        handshakeFailure(server, code) ?? unreachable(server, code === 'ECONNRESET' ? code + hint : code),
      );

    manager.xid = 1;
    manager.socket = socket;
    manager.setState(CONNECTING);
    if (digest !== undefined) client.addAuthInfo('digest', Buffer.from(digest));
    client.on('authenticationFailed', () => scope.abort(credentialsRefused(server)));
    client.on('expired', () => lose('session refused'));
    this.connected = new Promise((resolve) => client.once('connected', resolve));

    socket.setNoDelay();
    socket.once(tls ? 'secureConnect' : 'connect', () => manager.onSocketConnected());
    socket.once('data', () => (hint = ''));
    socket.on(
      'data',
      inWholeReplies(manager.onSocketData.bind(manager), () => lose('not a ZooKeeper reply')),
    );
    socket.on('drain', () => manager.onSocketDrain());
    socket.on('error', onError);
    socket.on('close', () => lose(`connection closed${hint}`));
    scope.onAbort(() => this.#destroy());
  }

  /** The client, ready for one more request. The requests of one tick leave in one packet. */
  next(): zookeeper.Client {
    const { socket } = this;
    if (socket.writableCorked === 0) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    // The counter is a 32-bit field that the server only echoes, and the library lets it overflow.
    if (this.#manager.xid > 2 ** 30) this.#manager.xid = 1;
    return this.#client;
  }

  #destroy(): void {
    this.#manager.packetQueue.queue = [];
    if (this.socket.readyState === 'open') this.#client.close();
    this.socket.destroy();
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

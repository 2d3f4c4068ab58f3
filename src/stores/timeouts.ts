import type { Socket } from 'node:net';
import { unreachable } from './errors.js';
import type { SessionScope } from './session-scope.js';

// A slow link is not a dead one, so `timeout` limits silence, and not how long an answer takes to arrive.

const LONGEST_BEAT_MS = 1000;
/** The kernel hides how far an upload has come, so it gets the time that it takes at 100 kB/s. */
const UPLOAD_BYTES_PER_MS = 100;
/** More than the pings of a connection bring, which must not keep an unanswered call waiting. */
const LEAST_PROGRESS_BYTES = 4096;

export interface Peer {
  /** For messages, such as `ZooKeeper at zk-0:2181`. */
  readonly server: string;
  readonly timeoutMs: number;
}

/** For work that sends little, such as opening a connection: aborts the session if it has not ended in time. */
export function withinTimeout<T>(scope: SessionScope, peer: Peer, work: () => Promise<T>): Promise<T> {
  const deadline = setTimeout(() => giveUp(scope, peer), peer.timeoutMs);
  return new Promise<T>((resolve, reject) => {
    scope.onAbort(reject);
    work().then(resolve, reject);
  }).finally(() => clearTimeout(deadline));
}

/**
 * Aborts the session when nothing at all arrives after a ping. For servers that reply in order, this is also the deadline
 * of every call. It counts beats rather than time, so that a stall of our own process is not taken for silence.
 */
export function startHeartbeat(scope: SessionScope, peer: Peer, socket: Socket, ping: () => Promise<unknown>): void {
  const beatMs = Math.min(LONGEST_BEAT_MS, peer.timeoutMs / 4);
  let received: number | undefined;
  let delivered = 0;
  let silentMs = 0;
  scope.every(beatMs, () => {
    const sent = socket.bytesWritten;
    if (socket.bytesRead !== received) {
      received = socket.bytesRead;
      silentMs = 0;
      const answered = (): unknown => (delivered = sent);
      // Also while an earlier ping waits behind a long reply: ZooKeeper ends a session that sends nothing.
      ping().then(answered, answered);
    } else if ((silentMs += beatMs) >= peer.timeoutMs + (sent - delivered) / UPLOAD_BYTES_PER_MS) {
      giveUp(scope, peer);
    }
  });
}

/** The deadlines of calls that share a link and are answered in any order. They move while data arrives. */
export class Deadlines {
  readonly #timeoutMs: number;
  readonly #bytesReceived: () => number;
  #uploading = 0;

  constructor(timeoutMs: number, bytesReceived: () => number) {
    this.#timeoutMs = timeoutMs;
    this.#bytesReceived = bytesReceived;
  }

  /** `heldMs` is how long the server may keep the call on purpose. Returns the function to call, once, when it has ended. */
  start({ bytes, heldMs = 0 }: { bytes: number; heldMs?: number | undefined }, onExpired: () => void): () => void {
    let timer: NodeJS.Timeout;
    const wait = (ms: number): void => {
      const received = this.#bytesReceived();
      const check = (): void =>
        this.#bytesReceived() - received < LEAST_PROGRESS_BYTES ? onExpired() : wait(this.#timeoutMs);
      // Uploads share the link, those that began after this call too.
      timer = setTimeout(() => (timer = setTimeout(check, this.#uploading / UPLOAD_BYTES_PER_MS)), ms);
    };
    this.#uploading += bytes;
    wait(this.#timeoutMs + heldMs);
    return () => {
      clearTimeout(timer);
      this.#uploading -= bytes;
    };
  }
}

function giveUp(scope: SessionScope, { server, timeoutMs }: Peer): void {
  scope.abort(unreachable(server, `no answer within ${timeoutMs} ms`));
}

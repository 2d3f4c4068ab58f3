import { setMaxListeners } from 'node:events';
import type { Address } from '../dubbo/address.js';
import { pause } from '../support/timing.js';
import { StoreError } from './errors.js';

const LONGEST_BEAT_MS = 1000;

/** The life of one session with a store. Whatever finds it broken cuts it, which ends every part of it for good. */
export class Lifeline {
  readonly #cleanups: ((failure: StoreError) => void)[] = [];
  readonly #ended = new AbortController();
  #failure: StoreError | undefined;

  /** Why it was cut, if it was. */
  get failure(): StoreError | undefined {
    return this.#failure;
  }

  /** The first failure wins, and is returned. */
  cut(failure: StoreError): StoreError {
    this.#failure ??= failure;
    this.#ended.abort();
    for (const cleanup of this.#cleanups.splice(0)) cleanup(this.#failure);
    return this.#failure;
  }

  onCut(cleanup: (failure: StoreError) => void): void {
    if (this.#failure) cleanup(this.#failure);
    else this.#cleanups.push(cleanup);
  }

  /** Resolves if the line stays whole for this long, and rejects as soon as it is cut. */
  async outlast(ms: number): Promise<void> {
    setMaxListeners(0, this.#ended.signal);
    await pause(ms, this.#ended.signal);
    if (this.#failure) throw this.#failure;
  }

  every(periodMs: number, task: () => void): void {
    const timer = setInterval(task, periodMs);
    this.onCut(() => clearInterval(timer));
  }

  /**
   * Cuts the line when a ping goes unanswered. Servers reply in order, so this is also the deadline of every call, with
   * no timer for each. It counts beats rather than time, so that a stall of our own process is not taken for silence.
   */
  monitor(server: string, timeoutMs: number, ping: () => Promise<unknown>): void {
    const beatMs = Math.min(LONGEST_BEAT_MS, timeoutMs / 4);
    let waitedMs: number | undefined;
    const answered = (): void => (waitedMs = undefined);
    this.every(beatMs, () => {
      if (waitedMs === undefined) {
        waitedMs = 0;
        ping().then(answered, answered);
      } else if ((waitedMs += beatMs) >= timeoutMs) {
        this.cut(unreachable(server, `no answer within ${timeoutMs} ms`));
      }
    });
  }
}

export function unreachable(server: string, cause: string): StoreError {
  return new StoreError('CenterUnreachable', `cannot reach ${server} (${cause}); check the address and the server`);
}

/** An address parameter that is a number of milliseconds. */
export function millisecondsOf({ parameters }: Address, name: string, fallback: number): number {
  const text = parameters[name];
  if (!text) return fallback;
  if (/^[1-9]\d{1,7}$/.test(text)) return Number(text);
  throw new StoreError('InvalidCenter', `${name} must be a whole number of milliseconds, from 10 to 99999999`);
}

export function timeoutOf(address: Address): number {
  return millisecondsOf(address, 'timeout', 5000);
}

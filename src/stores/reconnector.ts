import { backoff, pause } from '../support/timing.js';
import type { StoreContext } from './contract.js';
import { StoreError } from './errors.js';
import { SessionScope } from './session-scope.js';
import { withinTimeout } from './timeouts.js';

const FIRST_BACKOFF_MS = 100;
const LONGEST_BACKOFF_MS = 2000;

/** One way into a store. */
export interface Route<Session> {
  /** For messages, such as `ZooKeeper at zk-0:2181`. */
  readonly server: string;
  open(scope: SessionScope): Promise<Session>;
}

/** A function is asked again at each attempt to connect. */
type Routes<Session> = readonly Route<Session>[] | (() => Promise<readonly Route<Session>[]>);

/**
 * Keeps one session open, from first use until `close`. A broken session is never repaired, only replaced, so nothing
 * queued in it can be sent late. The store is down only when every route has failed.
 */
export class Reconnector<Session> {
  readonly #routes: Routes<Session>;
  readonly #timeoutMs: number;
  readonly #context: StoreContext;
  readonly #closing = new AbortController();
  #scope = new SessionScope();
  #session: Promise<Session> | undefined;
  #nextRoute = 0;

  constructor(routes: Routes<Session>, timeoutMs: number, context: StoreContext) {
    this.#routes = routes;
    this.#timeoutMs = timeoutMs;
    this.#context = context;
  }

  /** Waits while a session is first opened or replaced, and fails at once while the store is down. */
  session(): Promise<Session> {
    if (!this.#session) {
      this.#session = this.#open();
      void this.#keepOpen(this.#session);
    }
    return this.#session;
  }

  close(): Promise<void> {
    const closed = new StoreError('CenterUnreachable', 'the connection to the center was closed');
    this.#session = Promise.reject(closed);
    this.#session.catch(() => undefined);
    this.#closing.abort(closed);
    this.#scope.abort(closed);
    return Promise.resolve();
  }

  async #keepOpen(first: Promise<Session>): Promise<void> {
    let attempt = first;
    for (let retries = 0; ; retries++) {
      const failure = await attempt.then(
        () => undefined,
        (error: unknown) => StoreError.from(error),
      );
      if (this.#closing.signal.aborted) return;
      this.#session = attempt;
      if (failure) {
        this.#context.onDown(failure);
        attempt = this.#open(backoff(retries, FIRST_BACKOFF_MS, LONGEST_BACKOFF_MS));
        continue;
      }
      const since = performance.now();
      this.#scope.onAbort((loss) => {
        if (this.#closing.signal.aborted) return;
        this.#context.log.info({ cause: loss.message }, 'reconnecting to the center');
        // Only sessions that keep breaking young are replaced with a delay.
        if (performance.now() - since > LONGEST_BACKOFF_MS) retries = 0;
        this.#session = this.#open(backoff(retries, 1, LONGEST_BACKOFF_MS));
      });
      if (!this.#scope.failure) this.#context.onUp();
      await new Promise((resolve) => this.#scope.onAbort(resolve));
      attempt = this.#session;
    }
  }

  async #open(delayMs = 0): Promise<Session> {
    if (delayMs > 0) await pause(delayMs, this.#closing.signal);
    const routes = [...(typeof this.#routes === 'function' ? await this.#routes() : this.#routes).entries()];
    const failures: StoreError[] = [];
    for (const [index, route] of [...routes.slice(this.#nextRoute), ...routes.slice(0, this.#nextRoute)]) {
      this.#closing.signal.throwIfAborted();
      try {
        const session = await this.#follow(route);
        this.#nextRoute = index + 1;
        return session;
      } catch (error) {
        failures[index] = this.#scope.abort(StoreError.from(error));
      }
    }
    throw StoreError.from(failures.find((failure) => !failure.transient) ?? failures[0]);
  }

  #follow(route: Route<Session>): Promise<Session> {
    const scope = (this.#scope = new SessionScope());
    return withinTimeout(scope, { server: route.server, timeoutMs: this.#timeoutMs }, () => route.open(scope));
  }
}

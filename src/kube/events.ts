import { randomBytes } from 'node:crypto';
import { messageOf } from '../support/errors.js';
import type { Logger } from '../support/log.js';
import { rateLimit } from '../support/rate-limit.js';
import { hasStatus, type KubeClient, MERGE_PATCH } from './client.js';
import { pathOf } from './objects.js';

const EVENTS = { apiVersion: 'v1', plural: 'events' };
const BURST = 100;
const PER_SECOND = 5;
const REMEMBERED = 1024;
const MAX_MESSAGE_LENGTH = 1024;

export interface EventSubject {
  readonly apiVersion: string;
  readonly kind: string;
  readonly namespace?: string | undefined;
  readonly name: string;
  readonly uid: string;
}

export interface Event {
  readonly type: 'Normal' | 'Warning';
  readonly reason: string;
  readonly message: string;
}

/**
 * Records events, one request at a time and never in a caller's way. Repeats fold into one event with a count. Past a
 * rate limit events are dropped: a wiped center must not turn into ten thousand writes to the API server.
 */
export class EventRecorder {
  readonly #client: KubeClient;
  readonly #log: Logger;
  readonly #sent = new Map<string, { readonly name: string; readonly count: number }>();
  readonly #isAllowed = rateLimit(BURST, PER_SECOND);
  #backlog = 0;
  #sending = Promise.resolve();

  constructor(client: KubeClient, log: Logger) {
    this.#client = client;
    this.#log = log;
  }

  record({ apiVersion, kind, namespace, name, uid }: EventSubject, event: Event): void {
    if (this.#backlog >= BURST || !this.#isAllowed()) return;
    this.#backlog++;
    this.#sending = this.#sending
      .then(() => this.#send({ apiVersion, kind, namespace, name, uid }, event))
      // Expected in a namespace that is being deleted.
      .catch((error: unknown) => this.#log.debug({ error: messageOf(error) }, 'could not record an event'))
      .finally(() => this.#backlog--);
  }

  async #send(subject: EventSubject, { type, reason, message }: Event): Promise<void> {
    const namespace = subject.namespace ?? 'default';
    const identity = `${subject.uid} ${reason} ${message}`;
    const now = new Date().toISOString();
    const earlier = this.#sent.get(identity);
    this.#sent.delete(identity);
    if (earlier && (await this.#repeat(pathOf(EVENTS, namespace, earlier.name), earlier.count + 1, now))) {
      this.#sent.set(identity, { ...earlier, count: earlier.count + 1 });
      return;
    }

    const name = `${subject.name.slice(0, 200).replace(/[.-]+$/, '')}.${randomBytes(8).toString('hex')}`;
    const body = {
      metadata: { name },
      involvedObject: subject,
      type,
      reason,
      message: message.slice(0, MAX_MESSAGE_LENGTH),
      source: { component: 'dubbo-metadata-operator' },
      firstTimestamp: now,
      lastTimestamp: now,
      count: 1,
    };
    await this.#client.request('POST', pathOf(EVENTS, namespace), { body });
    this.#sent.set(identity, { name, count: 1 });
    const [oldest] = this.#sent.keys();
    if (oldest && this.#sent.size > REMEMBERED) this.#sent.delete(oldest);
  }

  /** False when the earlier event has expired. */
  async #repeat(path: string, count: number, lastTimestamp: string): Promise<boolean> {
    try {
      await this.#client.request('PATCH', path, { body: { count, lastTimestamp }, contentType: MERGE_PATCH });
      return true;
    } catch (error) {
      if (hasStatus(error, 404)) return false;
      throw error;
    }
  }
}

/** Highest first. `idle` work is in no hurry at all, and takes only a few slots that nothing else wants. */
const PRIORITIES = ['urgent', 'background', 'idle'] as const;
export type Priority = (typeof PRIORITIES)[number];

export interface QueueObserver {
  readonly onAdded: () => void;
  readonly onStarted: (waitedMs: number) => void;
}

export interface WorkQueueOptions {
  /** Background items in work at once. Urgent ones may use as many slots again, so they never wait for a resync. */
  readonly concurrency: number;
  /** Must not reject. */
  readonly work: (key: string) => Promise<void>;
  readonly observer?: QueueObserver | undefined;
}

interface Item {
  readonly key: string;
  readonly priority: Priority;
  readonly addedAt: number;
}

/** First in, first out, in constant time. */
class Line {
  #back: Item[] = [];
  #front: Item[] = [];

  push(item: Item): void {
    this.#back.push(item);
  }

  shift(): Item | undefined {
    if (this.#front.length === 0) [this.#front, this.#back] = [this.#back.reverse(), this.#front];
    return this.#front.pop();
  }
}

/**
 * A queue of keys, not of events. A key that is added many times is worked on once; one that is added while in work is
 * worked on once more afterwards; no key is ever in work twice at a time. Nothing runs before `start`.
 */
export class WorkQueue {
  readonly #options: WorkQueueOptions;
  readonly #lines = { urgent: new Line(), background: new Line(), idle: new Line() };
  /** The item that counts for each key; any other that is still in a line has been overtaken. */
  readonly #waiting = new Map<string, Item>();
  readonly #active = new Map<string, Promise<void>>();
  readonly #timers = new Map<string, { readonly due: number; readonly timer: NodeJS.Timeout }>();
  #state: 'new' | 'running' | 'stopped' = 'new';
  #pumpIsDue = false;
  #urgentInWork = 0;

  constructor(options: WorkQueueOptions) {
    this.#options = options;
  }

  get depth(): number {
    return this.#waiting.size;
  }

  get active(): number {
    return this.#active.size;
  }

  add(key: string, priority: Priority): void {
    const waiting = this.#waiting.get(key);
    if (this.#state === 'stopped') return;
    if (waiting && PRIORITIES.indexOf(waiting.priority) <= PRIORITIES.indexOf(priority)) return;
    if (!waiting) this.#options.observer?.onAdded();
    const item = { key, priority, addedAt: waiting?.addedAt ?? performance.now() };
    this.#waiting.set(key, item);
    if (!this.#active.has(key)) this.#lines[priority].push(item);
    this.#schedulePump();
  }

  /** Of several delays for one key, the one that ends first counts. */
  addAfter(key: string, delayMs: number, priority: Priority = 'background'): void {
    const due = performance.now() + delayMs;
    const earlier = this.#timers.get(key);
    if (this.#state === 'stopped' || (earlier && earlier.due <= due)) return;
    clearTimeout(earlier?.timer);
    const timer = setTimeout(() => {
      this.#timers.delete(key);
      this.add(key, priority);
    }, delayMs);
    this.#timers.set(key, { due, timer });
  }

  start(): void {
    if (this.#state === 'new') this.#state = 'running';
    this.#schedulePump();
  }

  /** Starts nothing more, and resolves when the work in hand is done. */
  async stop(): Promise<void> {
    this.#state = 'stopped';
    this.#waiting.clear();
    for (const { timer } of this.#timers.values()) clearTimeout(timer);
    await Promise.all(this.#active.values());
  }

  /** Deferred, so that the caller finishes a batch of changes before any work sees them. */
  #schedulePump(): void {
    if (this.#pumpIsDue) return;
    this.#pumpIsDue = true;
    queueMicrotask(() => {
      this.#pumpIsDue = false;
      const { concurrency } = this.#options;
      this.#drain(this.#lines.urgent, 2 * concurrency);
      // A store answers in order, so each step of urgent work would otherwise wait behind a full pipeline.
      const few = Math.ceil(concurrency / 8);
      const share = this.#urgentInWork > 0 ? this.#urgentInWork + few : concurrency;
      this.#drain(this.#lines.background, Math.min(concurrency, share));
      this.#drain(this.#lines.idle, few);
    });
  }

  #drain(line: Line, limit: number): void {
    while (this.#state === 'running' && this.#active.size < limit) {
      const item = line.shift();
      if (!item) return;
      if (this.#waiting.get(item.key) === item) this.#run(item);
    }
  }

  #run({ key, priority, addedAt }: Item): void {
    const urgency = Number(priority === 'urgent');
    this.#urgentInWork += urgency;
    this.#waiting.delete(key);
    this.#options.observer?.onStarted(performance.now() - addedAt);
    // Marked active before the work begins, since the work may add its own key.
    const done = Promise.resolve(key)
      .then(this.#options.work)
      .then(() => {
        this.#active.delete(key);
        this.#urgentInWork -= urgency;
        const again = this.#waiting.get(key);
        if (again) this.#lines[again.priority].push(again);
        this.#schedulePump();
      });
    this.#active.set(key, done);
  }
}

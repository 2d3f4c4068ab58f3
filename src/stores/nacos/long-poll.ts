import { StoreError } from '../errors.js';
import { refused } from './failures.js';
import { formatKey, parseKey } from './layout.js';
import type { TransportContext } from './transport.js';

interface Poll {
  /** The MD5 that each key had when the poll began. */
  readonly md5s: ReadonlyMap<string, string>;
  readonly abandon: AbortController;
}

const HOLD_MS = 30_000;
const GATHER_MS = 20;
/** Keeps the form under the server's 2 MiB with the longest names. */
const MAX_KEYS = 1500;
const MAX_SMALL_POLLS = 4;
const [FIELD_END, ENTRY_END] = ['\x02', '\x01'];

/**
 * Watches configs over HTTP. A poll cannot take more keys once it is sent, so newcomers get one of their own, and
 * small polls are merged. The `nacos` package's `subscribe` would leave a newcomer unwatched for up to 30 seconds.
 */
export class LongPoller {
  readonly #context: TransportContext;
  readonly #md5s = new Map<string, string>();
  readonly #unpolled = new Set<string>();
  readonly #polls = new Set<Poll>();
  #gathering: NodeJS.Timeout | undefined;

  constructor(context: TransportContext) {
    this.#context = context;
  }

  /** Reports, once, when the config has another MD5 than this. */
  expect(key: string, md5: string): void {
    const earlier = this.#md5s.get(key);
    if (earlier === md5) return;
    this.#md5s.set(key, md5);
    this.#pollSoon(key);
    if (earlier !== undefined) this.#context.onChange(key);
  }

  forget(key: string): void {
    this.#md5s.delete(key);
  }

  #pollSoon(key: string): void {
    this.#unpolled.add(key);
    this.#gathering ??= setTimeout(() => this.#startPolls(), GATHER_MS);
  }

  #startPolls(): void {
    const small = [...this.#polls].filter(({ md5s }) => md5s.size < MAX_KEYS);
    if (small.length >= MAX_SMALL_POLLS) {
      for (const poll of small) {
        poll.abandon.abort();
        this.#end(poll, new Set());
      }
    }
    const entries = [...this.#md5s].filter(([key]) => this.#unpolled.has(key));
    this.#unpolled.clear();
    this.#gathering = undefined;
    while (entries.length > 0) void this.#run(new Map(entries.splice(0, MAX_KEYS)));
  }

  async #run(md5s: Poll['md5s']): Promise<void> {
    const poll = { md5s, abandon: new AbortController() };
    this.#polls.add(poll);
    try {
      this.#end(poll, await this.#ask(poll));
    } catch (error) {
      if (!poll.abandon.signal.aborted) this.#context.scope.abort(StoreError.from(error));
    }
  }

  #end(poll: Poll, changed: ReadonlySet<string>): void {
    this.#polls.delete(poll);
    for (const [key, md5] of poll.md5s) {
      if (this.#md5s.get(key) !== md5) continue;
      if (changed.has(key)) {
        this.#md5s.delete(key);
        this.#context.onChange(key);
      } else {
        this.#pollSoon(key);
      }
    }
  }

  async #ask({ md5s, abandon }: Poll): Promise<Set<string>> {
    const { tenant } = this.#context.settings;
    const entries = [...md5s].map(([key, md5]) => {
      const { dataId, group } = parseKey(key);
      return [dataId, group, md5, ...(tenant ? [tenant] : [])].join(FIELD_END) + ENTRY_END;
    });
    const { status, text } = await this.#context.http.send({
      method: 'POST',
      path: '/v1/cs/configs/listener',
      fields: { 'Listening-Configs': entries.join(''), tenant },
      headers: { 'Long-Pulling-Timeout': String(HOLD_MS) },
      held: { ms: HOLD_MS, signal: abandon.signal },
    });
    if (status !== 200) throw refused('listen to configs', status);
    const changed = decodeURIComponent(text).split(ENTRY_END);
    const ids = changed.map((entry) => entry.split(FIELD_END));
    return new Set(ids.map(([dataId = '', group = '']) => formatKey({ group, dataId })));
  }
}

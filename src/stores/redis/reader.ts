import { hash } from 'node:crypto';
import type { Stored } from '../contract.js';
import { Batcher } from './batcher.js';
import type { Command } from './connection.js';
import type { RedisLayout } from './layout.js';
import { ignoreRefusal, Refusal } from './refusal.js';
import type { Topology } from './topology.js';

/** Small enough that no command holds the server up for long. */
const STRINGS_PER_READ = 128;
const FIELDS_PER_READ = 1024;

type Sender = Pick<Topology, 'send' | 'slotOf'>;

export function storedOf(content: Buffer | string): Stored {
  return { value: content.toString(), ticket: hash('sha1', content) };
}

/** Reads of strings and fields, for one session. Calls can fail with a `Refusal`. */
export class Reader {
  readonly #sender: Sender;
  readonly #layout: RedisLayout;
  readonly #hashSlot: number;

  readonly #stringReads = new Batcher(STRINGS_PER_READ, async (keys: string[], slot) => {
    const values = await this.#readStrings(keys, slot);
    return Promise.all(keys.map((key, index) => this.#withExpiry(key, slot, values[index])));
  });
  readonly #fieldReads = new Batcher(FIELDS_PER_READ, (fields: string[], slot) =>
    this.#values(slot, ['HMGET', this.#layout.hash, ...fields]),
  );

  constructor(sender: Sender, layout: RedisLayout) {
    this.#sender = sender;
    this.#layout = layout;
    this.#hashSlot = sender.slotOf(layout.hash);
  }

  read(key: string): Promise<Stored | undefined> {
    const field = this.#layout.fieldOf(key);
    return field === undefined
      ? this.#stringReads.add(this.#sender.slotOf(key), key)
      : this.#fieldReads.add(this.#hashSlot, field);
  }

  /** The text of many mappings, at far less cost than a `read` of each. */
  async readMappings(keys: string[]): Promise<(string | undefined)[]> {
    const fields = keys.map((key) => this.#layout.fieldOf(key) ?? key);
    const reply = await this.#sender.send(this.#hashSlot, ['HMGET', this.#layout.hash, ...fields]);
    return (reply as (Buffer | null)[]).map((bytes) => bytes?.toString());
  }

  async #readStrings(keys: string[], slot: number): Promise<(Stored | undefined)[]> {
    if (keys.length === 1) return this.#values(slot, ['GET', ...keys]);
    const [values, present] = await Promise.all([
      this.#values(slot, ['MGET', ...keys]),
      this.#sender.send(slot, ['EXISTS', ...keys]),
    ]);
    // MGET passes off a key of another type as absent. If there may be one, each key is read alone.
    if (present !== values.filter(Boolean).length) throw new Refusal('WRONGTYPE');
    return values;
  }

  async #withExpiry(key: string, slot: number, stored: Stored | undefined): Promise<Stored | undefined> {
    if (!stored) return undefined;
    const expiresInMs = Number(await this.#sender.send(slot, ['PTTL', key]).catch(ignoreRefusal));
    return expiresInMs >= 0 ? { ...stored, expiresInMs } : stored;
  }

  async #values(slot: number, command: Command): Promise<(Stored | undefined)[]> {
    const reply = (await this.#sender.send(slot, command)) as Buffer | null | (Buffer | null)[];
    return [reply].flat().map((bytes) => (bytes ? storedOf(bytes) : undefined));
  }
}

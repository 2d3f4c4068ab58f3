import { hash } from 'node:crypto';
import type { Stored } from '../contract.js';
import { Batcher } from './batcher.js';
import type { Command } from './connection.js';
import type { RedisLayout } from './layout.js';
import { Refusal } from './refusal.js';
import { CHANGE_FIELDS, CHANGE_STRINGS } from './scripts.js';
import type { Topology } from './topology.js';

/** Small enough that no command holds the server up for long. */
const STRINGS_PER_READ = 128;
const FIELDS_PER_READ = 1024;
const CHANGES_PER_SCRIPT = 48;

interface Change {
  /** A string's key, or a field. */
  readonly name: string;
  readonly ticket: string;
  /** `undefined` removes it. */
  readonly value: string | undefined;
}

export function storedOf(bytes: Buffer): Stored {
  return { value: bytes.toString(), ticket: hash('sha1', bytes) };
}

/** Reads and conditional changes of strings and fields, for one session. Calls can fail with a `Refusal`. */
export class Records {
  readonly topology: Topology;
  readonly #layout: RedisLayout;
  readonly #hashSlot: number;

  readonly #stringReads = new Batcher(STRINGS_PER_READ, (keys: string[], slot) => this.#readStrings(keys, slot));
  readonly #fieldReads = new Batcher(FIELDS_PER_READ, (fields: string[], slot) =>
    this.#values(slot, ['HMGET', this.#layout.hash, ...fields]),
  );
  readonly #stringChanges = new Batcher(CHANGES_PER_SCRIPT, (changes: Change[], slot) =>
    this.#outcomes(slot, changes, [
      'EVAL',
      CHANGE_STRINGS,
      changes.length,
      ...namesOf(changes),
      ...argumentsOf(changes),
    ]),
  );
  readonly #fieldChanges = new Batcher(CHANGES_PER_SCRIPT, (changes: Change[], slot) => {
    const { hash: key, channel } = this.#layout;
    return this.#outcomes(slot, changes, [
      'EVAL',
      CHANGE_FIELDS,
      1,
      key,
      ...argumentsOf(changes),
      ...namesOf(changes),
      channel,
    ]);
  });

  constructor(topology: Topology, layout: RedisLayout) {
    this.topology = topology;
    this.#layout = layout;
    this.#hashSlot = topology.slotOf(layout.hash);
  }

  read(key: string): Promise<Stored | undefined> {
    const field = this.#layout.fieldOf(key);
    return field === undefined
      ? this.#stringReads.add(this.topology.slotOf(key), key)
      : this.#fieldReads.add(this.#hashSlot, field);
  }

  /** The text of many fields, at far less cost than a `read` of each. */
  async peek(keys: string[]): Promise<(string | undefined)[]> {
    const fields = keys.map((key) => this.#layout.fieldOf(key) ?? key);
    const reply = await this.topology.send(this.#hashSlot, ['HMGET', this.#layout.hash, ...fields]);
    return (reply as (Buffer | null)[]).map((bytes) => bytes?.toString());
  }

  change(key: string, value: string | undefined, expected: Stored | undefined): Promise<boolean> {
    const field = this.#layout.fieldOf(key);
    const change = { name: field ?? key, ticket: expected?.ticket ?? '', value };
    return field === undefined
      ? this.#stringChanges.add(this.topology.slotOf(key), change)
      : this.#fieldChanges.add(this.#hashSlot, change);
  }

  async #readStrings(keys: string[], slot: number): Promise<(Stored | undefined)[]> {
    if (keys.length === 1) return this.#values(slot, ['GET', ...keys]);
    const [values, present] = await Promise.all([
      this.#values(slot, ['MGET', ...keys]),
      this.topology.send(slot, ['EXISTS', ...keys]),
    ]);
    // MGET passes off a key of another type as absent. If there may be one, each key is read alone.
    if (present !== values.filter(Boolean).length) throw new Refusal('WRONGTYPE');
    return values;
  }

  async #values(slot: number, command: Command): Promise<(Stored | undefined)[]> {
    const reply = (await this.topology.send(slot, command)) as Buffer | null | (Buffer | null)[];
    return [reply].flat().map((bytes) => (bytes ? storedOf(bytes) : undefined));
  }

  async #outcomes(slot: number, changes: Change[], command: Command): Promise<(boolean | Refusal)[]> {
    const reply = (await this.topology.send(slot, command)) as (number | Buffer)[];
    // Only a change to what was there can take something away.
    if (changes.some(({ ticket }, index) => ticket !== '' && reply[index] === 1))
      await this.topology.awaitReplication?.();
    return reply.map((result) => (typeof result === 'number' ? result === 1 : new Refusal(result.toString())));
  }
}

function namesOf(changes: Change[]): string[] {
  return changes.map(({ name }) => name);
}

function argumentsOf(changes: Change[]): string[] {
  return changes.flatMap(({ ticket, value }) => [ticket, value === undefined ? 'remove' : 'write', value ?? '']);
}

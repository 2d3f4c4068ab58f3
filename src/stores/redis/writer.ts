import type { Stored } from '../contract.js';
import { Batcher } from './batcher.js';
import type { Command } from './connection.js';
import type { RedisLayout } from './layout.js';
import { Refusal } from './refusal.js';
import { CHANGE_FIELDS, CHANGE_STRINGS } from './scripts.js';
import type { Topology } from './topology.js';

/** Small enough that no script holds the server up for long. */
const CHANGES_PER_SCRIPT = 48;

interface Change {
  /** A string's key, or a field. */
  readonly name: string;
  readonly ticket: string;
  /** `undefined` removes it. */
  readonly value: string | undefined;
}

/** Conditional changes of strings and fields, for one session. Calls can fail with a `Refusal`. */
export class Writer {
  readonly #topology: Topology;
  readonly #layout: RedisLayout;
  readonly #hashSlot: number;

  readonly #stringChanges = new Batcher(CHANGES_PER_SCRIPT, (changes: Change[], slot) =>
    this.#run(slot, changes, ['EVAL', CHANGE_STRINGS, changes.length, ...namesOf(changes), ...argumentsOf(changes)]),
  );
  readonly #fieldChanges = new Batcher(CHANGES_PER_SCRIPT, (changes: Change[], slot) => {
    const { hash, channel } = this.#layout;
    const command: Command = ['EVAL', CHANGE_FIELDS, 1, hash, ...argumentsOf(changes), ...namesOf(changes), channel];
    return this.#run(slot, changes, command);
  });

  constructor(topology: Topology, layout: RedisLayout) {
    this.#topology = topology;
    this.#layout = layout;
    this.#hashSlot = topology.slotOf(layout.hash);
  }

  change(key: string, value: string | undefined, expected: Stored | undefined): Promise<boolean> {
    const field = this.#layout.fieldOf(key);
    const change = { name: field ?? key, ticket: expected?.ticket ?? '', value };
    return field === undefined
      ? this.#stringChanges.add(this.#topology.slotOf(key), change)
      : this.#fieldChanges.add(this.#hashSlot, change);
  }

  async #run(slot: number, changes: Change[], command: Command): Promise<(boolean | Refusal)[]> {
    const reply = (await this.#topology.send(slot, command)) as (number | Buffer)[];
    // Only a change to what was there can take something away.
    const replaced = changes.some(({ ticket }, index) => ticket !== '' && reply[index] === 1);
    if (replaced) await this.#topology.awaitReplication?.();
    return reply.map((result) => (typeof result === 'number' ? result === 1 : new Refusal(result.toString())));
  }
}

function namesOf(changes: Change[]): string[] {
  return changes.map(({ name }) => name);
}

function argumentsOf(changes: Change[]): string[] {
  return changes.flatMap(({ ticket, value }) => [ticket, value === undefined ? 'remove' : 'write', value ?? '']);
}

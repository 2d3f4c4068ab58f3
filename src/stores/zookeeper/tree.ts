import { isIP } from 'node:net';
import type { Stored } from '../contract.js';
import type { Acl, Outcome, Session, Stat, Watcher } from './session.js';

const NO_DATA = Buffer.alloc(0);
/** Within these, a transaction stays well under the size at which the server drops the connection. */
const MAX_PARENTS_IN_TRANSACTION = 16;
const MAX_DATA_IN_TRANSACTION = 500_000;

export interface Node extends Stored {
  readonly stat: Stat;
}

/** Nodes as records, for one session: reads that leave a watch, conditional changes, and parents made on the way. */
export class Tree {
  readonly session: Session;
  readonly #acl: Acl;
  readonly #knownParents = new Set<string>();
  #lastReadWasAbsent = false;

  constructor(session: Session, acl: Acl) {
    this.session = session;
    this.#acl = acl;
  }

  /** `likelyPresent` for a node that was just written. */
  async read(path: string, onChange?: Watcher, likelyPresent = false): Promise<Node | undefined> {
    // Only `stat` can watch an absent node and only `get` brings data. Absence comes in runs, as after a wipe, so
    // starting with the call that served the last read nearly always saves the other.
    for (let statFirst = onChange && this.#lastReadWasAbsent && !likelyPresent; ; statFirst = true) {
      if (statFirst && !(await this.session.stat(path, onChange))) {
        this.#lastReadWasAbsent = true;
        return undefined;
      }
      const node = await this.session.get(path, onChange);
      if (!likelyPresent) this.#lastReadWasAbsent = !node;
      if (node) return { value: valueOf(node.text, node.stat), ticket: ticketOf(node.stat), stat: node.stat };
      if (!onChange) return undefined;
    }
  }

  async create(path: string, data: Buffer): Promise<boolean> {
    const parents = parentsOf(path);
    const unknown = parents.filter((parent) => !this.#knownParents.has(parent));
    let outcome = await this.#createAtOnce(path, data, unknown);
    outcome ??= await this.#createInTurn(path, data, unknown);
    if (outcome === 'no node') {
      this.#knownParents.clear();
      outcome = await this.#createInTurn(path, data, parents);
    }
    if (outcome !== 'no node') for (const parent of parents) this.#knownParents.add(parent);
    return outcome === 'done';
  }

  async replace(path: string, data: Buffer, expected: Stored): Promise<boolean> {
    const stat = await this.#statIfUnchanged(path, expected);
    return stat !== undefined && (await this.session.set(path, data, stat.version)) === 'done';
  }

  async remove(path: string, expected: Stored): Promise<boolean> {
    const stat = await this.#statIfUnchanged(path, expected);
    if (!stat) return false;
    const outcome = await this.session.delete(path, stat.version);
    if (outcome !== 'not empty') return outcome === 'done';
    return expected.value === '' || (await this.session.set(path, NO_DATA, stat.version)) === 'done';
  }

  /** The server compares only versions, which start again at 0 when a node is recreated. So we compare the rest. */
  async #statIfUnchanged(path: string, expected: Stored): Promise<Stat | undefined> {
    const stat = await this.session.stat(path);
    return stat && ticketOf(stat) === expected.ticket ? stat : undefined;
  }

  /** Bets that every parent that we have not met is missing. `undefined` when that was wrong: nothing has changed. */
  async #createAtOnce(path: string, data: Buffer, parents: string[]): Promise<Outcome | undefined> {
    if (parents.length > MAX_PARENTS_IN_TRANSACTION || data.length > MAX_DATA_IN_TRANSACTION) return undefined;
    if (parents.length === 0) return this.session.create(path, data, this.#acl);
    // After a lost connection the fallback fails unsent, so the write is not replayed.
    const outcome = await this.session.create(path, data, this.#acl, parents).catch(() => undefined);
    return outcome === 'done' ? outcome : undefined;
  }

  /** One round trip, since the server keeps the order. A parent that we may not create can exist all the same. */
  async #createInTurn(path: string, data: Buffer, parents: string[]): Promise<Outcome> {
    const attempts = parents.map((parent) => this.session.create(parent, NO_DATA, this.#acl));
    const [outcome] = await Promise.all([this.session.create(path, data, this.#acl), Promise.allSettled(attempts)]);
    if (outcome === 'no node') await Promise.all(attempts);
    return outcome;
  }
}

function parentsOf(path: string): string[] {
  const parents = [];
  for (let end = path.indexOf('/', 1); end > 0; end = path.indexOf('/', end + 1)) parents.push(path.slice(0, end));
  return parents;
}

/** The transaction that last wrote the node, and its time, since a wiped server counts transactions afresh. */
function ticketOf({ mzxid, mtime }: Stat): string {
  return `${mzxid.toString('hex')}-${mtime.toString('hex')}`;
}

/** Curator leaves the writer's IP address in each parent that it makes. That is never a record. */
function valueOf(text: string, { cversion, dataLength }: Stat): string {
  return cversion !== 0 && dataLength < 64 && isIP(text) ? '' : text;
}

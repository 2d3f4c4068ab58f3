import type { Address } from '../dubbo/address.js';
import type { RecordId } from '../dubbo/identity.js';
import type { Logger } from '../support/log.js';
import type { StoreError } from './errors.js';

/** A value, with the store's own proof of which version was read: a ZooKeeper version, an MD5, the text itself. */
export interface Stored {
  readonly value: string;
  readonly ticket: string;
  /** For a value that the store will drop by itself. Writing it again must clear that. */
  readonly expiresInMs?: number;
}

/** An entry whose key has the shape of a Dubbo record. Whether its value is one is for the caller to judge. */
export interface Listed extends Stored {
  readonly key: string;
  /** The best reading of the key. Keys can be ambiguous, so an identity in the value takes precedence. */
  readonly record: RecordId;
  /** Names the layout when it is not the one that Java Dubbo 3 reads, such as `Dubbo 2.7.0` or `dubbo-go 3.3`. */
  readonly olderLayout?: string;
  /** For the mappings of Dubbo 2.7, which keep one entry for each application and its name in the key. */
  readonly mappedApplication?: string;
  /** Epoch milliseconds of the last write, where the store keeps it. */
  readonly modifiedAt?: number;
}

/** Something about a center that fails no call, and may still keep records from their readers. */
export interface StoreWarning {
  /** CamelCase, as a condition's reason or a finding's name. */
  readonly reason: string;
  /** Like an error's, it holds no secret and nothing that varies from one look to the next. */
  readonly message: string;
  readonly fix: string;
}

/**
 * One metadata center.
 *
 * Every call settles within a deadline and fails only with a `StoreError`. A call made before the first attempt to
 * connect has ended waits for it; while the store is down, calls fail at once. No call is ever replayed: after a failed
 * write the outcome is unknown, and the caller reads again. Callers may have hundreds of calls in flight, on distinct keys.
 */
export interface Store {
  /** The largest value that the store takes, in UTF-8 bytes. */
  readonly maxValueBytes: number;

  /** Where Dubbo looks for a record. Pure; throws `InvalidKey` when the store cannot hold the name. */
  keyOf(record: RecordId): string;

  /** The older layouts in which a record can be removed and restored, each by its name in `Listed`, with the key. Pure. */
  olderKeysOf?(record: RecordId): ReadonlyMap<string, string>;

  /** Connects, and reconnects until `close`. Settles as the first attempt does; the other calls connect by themselves. */
  connect(): Promise<void>;

  /**
   * Never gives a value older than a write or removal that this store object has confirmed. `likely` is a value that the
   * caller holds on to anyway: a store that remembers what it has read can keep that string instead of an equal copy.
   */
  read(key: string, likely?: string): Promise<Stored | undefined>;

  /** Writes only if the key still holds `expected`, or nothing when that is `undefined`. False on a conflict. */
  write(key: string, value: string, expected: Stored | undefined): Promise<boolean>;

  /**
   * Removes only if the key still holds `expected`; false on a conflict. Where the entry itself cannot go safely (a
   * ZooKeeper node with children, a Nacos mapping), it is left holding an empty record instead.
   */
  remove(key: string, expected: Stored): Promise<boolean>;

  /** Every entry that may be a Dubbo record, in this and older layouts, once each and in any order. */
  list(): AsyncIterable<Listed>;

  /**
   * Once a later `read` of the key has resolved, the next change after it is announced, so a listener that reads on
   * every call misses nothing. Calls may be spurious, and may include our own writes. Returns the function that stops it.
   */
  watch(key: string, onChange: () => void): () => void;

  /** Optional. Looks at the server's settings, and writes nothing. Asked once by a command, and now and then by the operator. */
  warnings?(): Promise<StoreWarning[]>;

  /** Drops the connection at once, failing calls in flight: nothing is sent afterwards. */
  close(): Promise<void>;
}

/** What a store says with no connection: where a record goes, and how large it may be. */
export type Layout = Pick<Store, 'keyOf' | 'olderKeysOf' | 'maxValueBytes'>;

export interface StoreContext {
  readonly log: Logger;
  /** The store is usable and anything in it may have changed unannounced: on each connect, and after a flush. */
  readonly onUp: () => void;
  /** The store is unusable. Called again when an attempt to reconnect fails. */
  readonly onDown: (error: StoreError) => void;
}

/** Checks the address, throwing `InvalidCenter` if it is wrong, and opens no connection. */
export type StoreFactory = (address: Address, context: StoreContext) => Store;

import { createHash } from 'node:crypto';
import { backoff, pause } from '../../support/timing.js';
import type { Stored } from '../contract.js';
import type { SessionScope } from '../session-scope.js';
import { refused } from './failures.js';
import type { HttpClient } from './http.js';
import type { ConfigId } from './layout.js';
import type { Server, Settings } from './settings.js';

/** One way to speak to the config service of one server. Its reads come from the server's cache, which lags. */
export interface Transport {
  query(id: ConfigId): Promise<Stored | undefined>;
  /** Like `query`, and the next change after it is reported to `onChange`. */
  follow(id: ConfigId, likely?: string): Promise<Stored | undefined>;
  unfollow(key: string): void;
  /** False when the server says that `casMd5` does not match. True proves nothing until it is read back. */
  publish(id: ConfigId, content: string, casMd5: string): Promise<boolean>;
  delete(id: ConfigId): Promise<void>;
  ping(): Promise<void>;
}

/** What a transport is built on. It lasts until the session is aborted, and aborts it when it finds the server gone. */
export interface TransportContext {
  readonly server: Server;
  readonly settings: Settings;
  readonly http: HttpClient;
  readonly hasCas: boolean;
  /** Set where the HTTP route for reading leads to another namespace than all other routes. */
  readonly readInstead: ((id: ConfigId) => Promise<Stored | undefined>) | undefined;
  readonly scope: SessionScope;
  readonly onChange: (key: string) => void;
}

export type TransportFactory = (context: TransportContext) => Promise<Transport>;

/** The MD5 that Nacos's listeners give to a config that does not exist. */
export const ABSENT = '';

/** A config to ask for when only the answer's arrival matters. */
export const PROBE: ConfigId = { group: 'dubbo', dataId: 'dubbo-metadata-operator.probe' };

export function storedOf(value: string): Stored {
  return { value, ticket: createHash('md5').update(value).digest('hex') };
}

export function md5Of(stored: Stored | undefined): string {
  return stored?.ticket ?? ABSENT;
}

/** Nacos has no code for a failed condition. The loser of a race to create may hit the database's unique key instead. */
export function tellsOfConflict(message: string): boolean {
  return /cas publish fail|duplicate ?(key|entry)/i.test(message);
}

/** What a read gives while the server holds the config's lock to copy it into its cache. */
export const LOCKED = Symbol('locked');

export async function onceUnlocked<T>(read: () => Promise<T | typeof LOCKED>): Promise<T> {
  for (let attempt = 0; attempt < 12; attempt++) {
    const result = await read();
    if (result !== LOCKED) return result;
    await pause(backoff(attempt, 5, 500));
  }
  throw refused('read a config that it is caching', 409);
}

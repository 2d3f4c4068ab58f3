import { formatEndpoint } from '../../dubbo/address.js';
import { type Logger, silentLogger } from '../../support/log.js';
import { StoreError } from '../errors.js';
import { isUnreachable } from './failures.js';
import { HttpClient } from './http.js';
import { ServerList } from './server-list.js';
import type { Settings } from './settings.js';

/** The HTTP ports of all servers, for reading that any one of them can serve. */
export class HttpPool {
  readonly #settings: Settings;
  readonly #log: Logger;
  readonly #servers: ServerList;
  /** By `host:port`. The one that answered last is first. */
  #clients = new Map<string, HttpClient>();
  #closed = false;

  constructor(settings: Settings, log: Logger = silentLogger) {
    this.#settings = settings;
    this.#log = log;
    this.#servers = new ServerList(settings);
  }

  /** Tries each server until one answers. When none of those that we know does, the list may have changed. */
  async use<T>(read: (http: HttpClient) => Promise<T>): Promise<T> {
    const tried = new Set<HttpClient>();
    let failure = new StoreError('CenterUnreachable', 'the connection to Nacos was closed');
    for await (const http of this.#candidates()) {
      if (tried.has(http)) continue;
      tried.add(http);
      try {
        const result = await read(http);
        this.#clients = new Map([[http.where, http], ...this.#clients]);
        return result;
      } catch (error) {
        if (!isUnreachable(error)) throw StoreError.from(error);
        this.#log.debug({ server: http.where, error: error.message }, 'a Nacos server did not answer');
        failure = error;
      }
    }
    throw failure;
  }

  close(): void {
    this.#closed = true;
    this.#servers.close();
    for (const http of this.#clients.values()) http.close();
  }

  async *#candidates(): AsyncIterable<HttpClient> {
    yield* [...this.#clients.values()];
    const servers = await this.#servers.get();
    if (this.#closed) return;
    const before = this.#clients;
    const clients = servers.map(
      (server) => before.get(formatEndpoint(server)) ?? new HttpClient(server, this.#settings),
    );
    this.#clients = new Map(clients.map((http) => [http.where, http]));
    for (const http of before.values()) if (!clients.includes(http)) http.close();
    yield* clients;
  }
}

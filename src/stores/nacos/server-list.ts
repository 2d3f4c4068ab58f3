import { type Endpoint, tryParseEndpoint } from '../../dubbo/address.js';
import { StoreError } from '../errors.js';
import { HttpClient } from './http.js';
import { type AddressServer, type Server, serverAt, type Settings } from './settings.js';

const MAX_SERVERS = 256;

/** The servers of an address: its own hosts, or those that its `endpoint` names, which Dubbo prefers. */
export class ServerList {
  readonly #settings: Settings;
  readonly #source: (AddressServer & { readonly http: HttpClient }) | undefined;
  #lastKnown: readonly Server[] | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    const { addressServer, timeoutMs } = settings;
    // As in Nacos's own client, it is asked in plain HTTP, and gets no credentials.
    this.#source = addressServer && {
      ...addressServer,
      http: new HttpClient(addressServer, { contextPath: '', timeoutMs }),
    };
  }

  /** Asks afresh each time. While the address server is down, its last answer stands. */
  async get(): Promise<readonly Server[]> {
    if (!this.#source) return this.#settings.servers;
    const { http, path, query } = this.#source;
    const reply = await http.send({ path, fields: query }).catch(() => undefined);
    const endpoints = reply?.status === 200 ? parseList(reply.text) : undefined;
    if (endpoints) this.#lastKnown = endpoints.map((endpoint) => serverAt(endpoint, this.#settings));
    if (this.#lastKnown) return this.#lastKnown;
    const cause = reply ? `it answers ${reply.status} with no list of servers` : 'it does not answer, or denies access';
    throw new StoreError(
      'CenterUnreachable',
      `cannot get Nacos's servers from http://${http.where}${path} (${cause}); check endpoint, or drop it to use the address's own host`,
    );
  }

  close(): void {
    this.#source?.http.close();
  }
}

/** One `host` or `host:port` a line. */
function parseList(text: string): Endpoint[] | undefined {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  const endpoints = lines.flatMap((line) => tryParseEndpoint(line) ?? []);
  return endpoints.length > 0 && endpoints.length === lines.length ? endpoints.slice(0, MAX_SERVERS) : undefined;
}

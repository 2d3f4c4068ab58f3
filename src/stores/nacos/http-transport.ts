import { DataClient, type ISnapshot } from 'nacos';
import type { Stored } from '../contract.js';
import { StoreError } from '../errors.js';
import { refused } from './failures.js';
import type { HttpClient, Request } from './http.js';
import { type ConfigId, formatKey } from './layout.js';
import { LongPoller } from './long-poll.js';
import {
  LOCKED,
  md5Of,
  onceUnlocked,
  PROBE,
  storedOf,
  tellsOfConflict,
  type Transport,
  type TransportContext,
} from './transport.js';

const CONFIGS = '/v1/cs/configs';

/** How the `nacos` package describes a request to its HTTP agent. */
interface AgentRequest {
  readonly method?: Request['method'];
  readonly data: Readonly<Record<string, string | undefined>>;
}

export function openTransport(context: TransportContext): Promise<Transport> {
  return Promise.resolve(new HttpTransport(context));
}

/** The package's client without its copies on disk, which it would serve as if they were fresh whenever a read fails. */
class DisklessClient extends DataClient {
  protected override getSnapshot(): ISnapshot {
    const nothing = () => null;
    const snapshot = { cacheDir: '', on: nothing, get: nothing, save: nothing, delete: nothing, batchSave: nothing };
    return snapshot;
  }
}

/**
 * The config service over HTTP alone, through the `nacos` package. Its own agent never runs: that one repeats failed
 * writes, checks no certificate and puts the password in URLs.
 */
class HttpTransport implements Transport {
  readonly #http: HttpClient;
  readonly #tenant: string;
  readonly #hasCas: boolean;
  readonly #readInstead: TransportContext['readInstead'];
  readonly #client: DataClient;
  readonly #poller: LongPoller;

  constructor(context: TransportContext) {
    const { http, settings, hasCas, scope } = context;
    this.#http = http;
    this.#tenant = settings.tenant;
    this.#hasCas = hasCas;
    this.#readInstead = context.readInstead;
    this.#poller = new LongPoller(context);
    const request = (path: string, options: AgentRequest) => this.#forward(path, options);
    const httpAgent = class {
      request = request;
    };
    this.#client = new DisklessClient({ serverAddr: http.where, namespace: settings.tenant, httpAgent });
    scope.onAbort(() => this.#client.close());
    http.onReset((error) => scope.abort(error));
  }

  async query({ dataId, group }: ConfigId): Promise<Stored | undefined> {
    if (this.#readInstead) return this.#readInstead({ dataId, group });
    const content: unknown = await this.#client.getConfig(dataId, group, undefined);
    return typeof content === 'string' ? storedOf(content) : undefined;
  }

  async follow(id: ConfigId): Promise<Stored | undefined> {
    const stored = await this.query(id);
    this.#poller.expect(formatKey(id), md5Of(stored));
    return stored;
  }

  unfollow(key: string): void {
    this.#poller.forget(key);
  }

  async publish(id: ConfigId, content: string, casMd5: string): Promise<boolean> {
    // Nacos 2.3.0 and 2.3.1 fail every update that carries the condition.
    if (!this.#hasCas) return this.#client.publishSingle(id.dataId, id.group, content, { unit: '', type: 'text' });
    // The package cannot send it, and it must be a header: as a field it is ignored.
    const fields = { tenant: this.#tenant, ...id, content, type: 'text' };
    const { status, text } = await this.#http.send({ method: 'POST', path: CONFIGS, fields, headers: { casMd5 } });
    if (status === 200 && text === 'true') return true;
    if (text === 'false' || tellsOfConflict(text)) return false;
    throw refused('write a config', status);
  }

  async delete({ dataId, group }: ConfigId): Promise<void> {
    await this.#client.remove(dataId, group, undefined);
  }

  async ping(): Promise<void> {
    await this.query(PROBE);
  }

  /** The package takes any answer for success, and `null` for a config that does not exist. */
  #forward(path: string, { method = 'GET', data }: AgentRequest): Promise<string | null> {
    const fields = Object.fromEntries(Object.entries(data).flatMap(([name, text]) => (text ? [[name, text]] : [])));
    return onceUnlocked(async () => {
      const { status, text } = await this.#http.send({ method, path, fields });
      if (method !== 'GET') {
        if (status === 200 && text === 'true') return text;
        throw refused(method === 'POST' ? 'write a config' : 'delete a config', status);
      }
      if (status === 200) return text;
      if (status === 409) return LOCKED;
      if (status !== 404 && status !== 410) throw refused('read a config', status);
      if (text.includes('config data not exist')) return null;
      const fix = 'check contextPath, or drop transport=http, which Nacos 3.2 does not serve';
      throw new StoreError('InvalidCenter', `the server has no route ${CONFIGS}; ${fix}`);
    });
  }
}

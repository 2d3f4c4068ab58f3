import { isObject, type JsonObject } from '../../support/json.js';
import type { Stored } from '../contract.js';
import { type AccessKey, signConfigRequest } from './access-key.js';
import { BatchListener, type Listen } from './batch-listener.js';
import { malformed, refused } from './failures.js';
import { GrpcConnection } from './grpc-connection.js';
import { type ConfigId, formatKey } from './layout.js';
import { createLimiter } from './limiter.js';
import { FORBIDDEN, type Login } from './login.js';
import { LOCKED, onceUnlocked, storedOf, tellsOfConflict, type Transport, type TransportContext } from './transport.js';

const NOT_FOUND = 300;
const BEING_CACHED = 400;

export async function openTransport(context: TransportContext): Promise<Transport> {
  const connection = new GrpcConnection(context, ({ type, body }) => {
    if (type === 'ConfigChangeNotifyRequest') context.onChange(keyIn(body));
  });
  await connection.open();
  return new GrpcTransport(connection, context);
}

/** The config service over gRPC, as Dubbo's own client uses it. */
class GrpcTransport implements Transport {
  readonly #connection: GrpcConnection;
  readonly #login: Login;
  readonly #accessKey: AccessKey | undefined;
  readonly #tenant: string;
  readonly #reads = createLimiter(32);
  readonly #listener = new BatchListener({
    listen: (listens, on) => this.#listen(listens, on),
    query: (id) => this.query(id),
  });

  constructor(connection: GrpcConnection, { http, settings }: TransportContext) {
    this.#connection = connection;
    this.#login = http.login;
    this.#accessKey = settings.accessKey;
    this.#tenant = settings.tenant;
  }

  query(id: ConfigId): Promise<Stored | undefined> {
    return onceUnlocked(async () => {
      const reply = await this.#reads(() => this.#call('ConfigQueryRequest', { tenant: this.#tenant, ...id }));
      if (reply['errorCode'] === NOT_FOUND) return undefined;
      if (reply['errorCode'] === BEING_CACHED) return LOCKED;
      const { content } = succeeded(reply, 'read a config');
      if (typeof content !== 'string') throw malformed('read a config');
      return storedOf(content);
    });
  }

  follow(id: ConfigId, likely?: string): Promise<Stored | undefined> {
    return this.#listener.follow(id, likely);
  }

  unfollow(key: string): void {
    this.#listener.unfollow(key);
  }

  async publish(id: ConfigId, content: string, casMd5: string): Promise<boolean> {
    const request = { tenant: this.#tenant, ...id, content, casMd5, additionMap: { type: 'text' } };
    const reply = await this.#call('ConfigPublishRequest', request);
    if (tellsOfConflict(String(reply['message']))) return false;
    succeeded(reply, 'write a config');
    return true;
  }

  async delete(id: ConfigId): Promise<void> {
    const reply = await this.#call('ConfigRemoveRequest', { tenant: this.#tenant, ...id });
    succeeded(reply, 'delete a config');
  }

  async ping(): Promise<void> {
    await this.#connection.call({ type: 'HealthCheckRequest', body: {} });
  }

  async #listen(listens: Listen[], on: boolean): Promise<Set<string>> {
    const configListenContexts = listens.map((listen) => ({ tenant: this.#tenant, ...listen }));
    const reply = await this.#call('ConfigBatchListenRequest', { listen: on, configListenContexts });
    const { changedConfigs } = succeeded(reply, 'listen to configs');
    if (!Array.isArray(changedConfigs)) throw malformed('listen to configs');
    return new Set(changedConfigs.filter(isObject).map(keyIn));
  }

  #call(type: string, body: JsonObject & { tenant?: string; group?: string }): Promise<JsonObject> {
    return this.#login.authorize(async (accessToken) => {
      const signature = this.#accessKey && signConfigRequest(this.#accessKey, body, Date.now());
      const headers = { ...signature, ...(accessToken && { accessToken }) };
      const reply = await this.#connection.call({ type, body, headers });
      return reply['errorCode'] === 403 ? FORBIDDEN : reply;
    });
  }
}

function succeeded(reply: JsonObject, action: string): JsonObject {
  if (reply['resultCode'] !== 200) throw refused(action, Number(reply['errorCode']));
  return reply;
}

// The tenant is left out: a connection listens in only one, and servers spell the default one in three ways.
function keyIn({ group, dataId }: JsonObject): string {
  return formatKey({ group: String(group), dataId: String(dataId) });
}

import http from 'node:http';
import https from 'node:https';
import { type Endpoint, formatEndpoint } from '../../dubbo/address.js';
import { isObject } from '../../support/json.js';
import { StoreError } from '../errors.js';
import { Deadlines } from '../timeouts.js';
import { type AccessKey, signConfigRequest, signNamingRequest } from './access-key.js';
import { codeOf, isUnauthorized, refused, unreachable } from './failures.js';
import { createLimiter } from './limiter.js';
import { FORBIDDEN, Login } from './login.js';
import { payloadOf, type Reply } from './reply.js';
import type { Settings } from './settings.js';
import { parseVersion, type Version } from './version.js';

export interface Request {
  readonly method?: 'GET' | 'POST' | 'DELETE';
  /** Below the context path. */
  readonly path: string;
  /** The form of a POST, or else the query. */
  readonly fields?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
  /** For a long poll: how long the server may hold it, and how to give it up. */
  readonly held?: { readonly ms: number; readonly signal: AbortSignal };
}

type HttpSettings = Pick<Settings, 'contextPath' | 'timeoutMs'> & Partial<Settings>;

/** Shorter than servers keep an idle connection, so that none is closed just as we use it. */
const IDLE_MS = 4000;
const STATE_PATHS = ['/v3/admin/core/state', '/v1/console/server/state'];

/** The HTTP port of one server. A request is sent once, or twice when its token was refused. */
export class HttpClient {
  readonly login: Login;
  readonly where: string;
  readonly #server: Required<Endpoint>;
  readonly #settings: HttpSettings;
  readonly #agent: http.Agent;
  readonly #calls = createLimiter(32);
  readonly #deadlines: Deadlines;
  #bytesReceived = 0;
  #onReset: ((error: StoreError) => void) | undefined;
  #closed = false;

  constructor(server: Required<Endpoint>, settings: HttpSettings) {
    this.where = formatEndpoint(server);
    this.#server = server;
    this.#settings = settings;
    const pooling = { keepAlive: true, timeout: IDLE_MS };
    this.#agent = settings.tls ? new https.Agent({ ...pooling, ...settings.tls }) : new http.Agent(pooling);
    this.#deadlines = new Deadlines(settings.timeoutMs, () => this.#bytesReceived);
    this.login = new Login(settings, (path, fields) => this.#exchange({ method: 'POST', path, fields }));
  }

  /** Gives any answer of Nacos's but a 403. */
  send(request: Request): Promise<Reply> {
    return this.login.authorize(async (token) => {
      const reply = await this.#exchange(request, token);
      return reply.status === 403 ? FORBIDDEN : reply;
    });
  }

  /** The JSON of a route that must succeed. `action` names it in errors, such as "list configs". */
  async json(action: string, request: Request): Promise<unknown> {
    const reply = await this.send(request).catch((error: unknown) => {
      if (!request.path.startsWith('/v3/admin/') || !isUnauthorized(error)) throw error;
      const rule = `Nacos 3 wants a login to ${action}, even where clients need none`;
      throw new StoreError(error.reason, `${rule}: ${error.message}`);
    });
    if (reply.status !== 200) throw refused(action, reply.status);
    return payloadOf(reply);
  }

  /** The version that the user stated or the server tells; rnacos tells none. */
  async version(): Promise<Version | undefined> {
    if (this.#settings.version) return this.#settings.version;
    for (const path of STATE_PATHS) {
      const reply = await this.send({ path }).catch((error: unknown) => {
        if (!isUnauthorized(error)) throw error;
      });
      if (reply?.status === 503) throw unreachable(this.where, 'it is not ready');
      const state = reply && payloadOf(reply);
      if (isObject(state) && typeof state['version'] === 'string') return parseVersion(state['version']);
    }
    return undefined;
  }

  /** Reports a connection that the other end reset, even an idle one. */
  onReset(listener: (error: StoreError) => void): void {
    this.#onReset = listener;
  }

  /** Fails the requests in flight and those that wait their turn. */
  close(): void {
    this.#closed = true;
    this.#agent.destroy();
  }

  async #exchange(request: Request, token?: string): Promise<Reply> {
    const { accessKey } = this.#settings;
    const send = () => this.#roundTrip(accessKey ? signed(request, accessKey) : request, token);
    // A held request takes no turn, or a few of them would keep all calls waiting.
    const reply = await (request.held ? send() : this.#calls(send)).catch((error: unknown) => {
      throw unreachable(this.where, codeOf(error));
    });
    if (reply.status === 502 || reply.status === 504) throw unreachable(this.where, `a proxy answered ${reply.status}`);
    return reply;
  }

  async #roundTrip({ method = 'GET', path, fields, headers, held }: Request, token?: string): Promise<Reply> {
    if (this.#closed) throw new Error('closed');
    const { tls, contextPath } = this.#settings;
    const form = new URLSearchParams(fields).toString();
    const [query, body] = method === 'POST' ? ['', form] : [form && `?${form}`, ''];
    const request = (tls ? https : http).request({
      agent: this.#agent,
      host: this.#server.host,
      port: this.#server.port,
      method,
      path: contextPath + path + query,
      headers: {
        ...headers,
        ...(body && { 'content-type': 'application/x-www-form-urlencoded;charset=UTF-8' }),
        ...(token && { authorization: `Bearer ${token}` }),
      },
      signal: held?.signal,
    });
    request.on('socket', (socket) => {
      if (!request.reusedSocket) socket.on('error', (error) => this.#reportReset(error));
    });
    const timedOut = () => request.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' }));
    const finish = this.#deadlines.start({ bytes: body.length, heldMs: held?.ms }, timedOut);
    try {
      const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
        request.on('response', resolve).on('error', reject).end(body);
      });
      const chunks: Buffer[] = [];
      for await (const chunk of response as AsyncIterable<Buffer>) {
        chunks.push(chunk);
        this.#bytesReceived += chunk.length;
      }
      return { status: response.statusCode ?? 0, text: Buffer.concat(chunks).toString() };
    } finally {
      finish();
    }
  }

  #reportReset(error: Error): void {
    if (codeOf(error) === 'ECONNRESET') this.#onReset?.(unreachable(this.where, 'ECONNRESET'));
  }
}

function signed(request: Request, key: AccessKey): Request {
  const { path, fields = {}, headers } = request;
  const group = fields['group'] ?? fields['groupName'];
  if (path.includes('/ns/')) {
    const signature = signNamingRequest(key, { group, service: fields['serviceName'] }, Date.now());
    return { ...request, fields: { ...fields, ...signature } };
  }
  const tenant = fields['tenant'] ?? fields['namespaceId'];
  return { ...request, headers: { ...headers, ...signConfigRequest(key, { tenant, group }, Date.now()) } };
}

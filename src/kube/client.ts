import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { setImmediate } from 'node:timers/promises';
import { messageOf } from '../support/errors.js';
import { isObject, parseJson } from '../support/json.js';
import { pause } from '../support/timing.js';
import { Credentials, type Lane, type Route } from './credentials.js';
import type { ClusterChoice, ClusterName } from './kubeconfig.js';
import type { KubeObject } from './objects.js';

const DEADLINE_MS = 20_000;
const MAX_RETRIES = 4;
/** Small, so that a page is garbage before the collector would move it to the old generation. */
const PAGE_SIZE = 100;

export const MERGE_PATCH = 'application/merge-patch+json';
export const APPLY_PATCH = 'application/apply-patch+yaml';

/** Any failure to get a good answer from the API server. */
export class KubeError extends Error {
  override readonly name = 'KubeError';
  /** The HTTP status, or 0 when there was no answer. */
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof KubeError && statuses.includes(error.status);
}

export type Query = Readonly<Record<string, string | undefined>>;

export interface Call {
  readonly query?: Query;
  readonly body?: unknown;
  readonly contentType?: string;
  readonly lane?: Lane;
  readonly deadlineMs?: number;
  readonly signal?: AbortSignal | undefined;
}

export interface Page {
  readonly metadata: { readonly resourceVersion: string; readonly continue?: string };
  readonly items: readonly KubeObject[];
}

export interface KubeClientOptions extends ClusterChoice {
  readonly onResponse?: (method: string, status: number, host: string) => void;
}

/** Raw JSON to and from the API server, over pooled connections, with a deadline on every request. */
export class KubeClient {
  readonly #credentials: Credentials;
  readonly #onResponse: KubeClientOptions['onResponse'];

  constructor({ onResponse, ...choice }: KubeClientOptions) {
    this.#credentials = new Credentials(choice);
    this.#onResponse = onResponse;
  }

  get cluster(): ClusterName {
    const { name, server } = this.#credentials.context;
    return { context: name, server: server.origin + server.pathname.replace(/\/$/, '') };
  }

  /** The namespace of the context, which in a pod is the pod's. */
  get namespace(): string {
    return this.#credentials.context.namespace;
  }

  async request<Answer = KubeObject>(method: string, path: string, call: Call = {}): Promise<Answer> {
    const answer = parseJson(await readBody(await this.#open(method, path, call)));
    if (answer === undefined) throw new KubeError(0, `the answer to ${method} ${path} is not JSON`);
    return answer as Answer;
  }

  /** One consistent snapshot, a page at a time. The server prepares each page while the caller works on the last. */
  async *list(path: string, call: Call = {}): AsyncGenerator<Page> {
    const pageAt = (token: string | undefined): Promise<Page> =>
      this.request<Page>('GET', path, { ...call, query: { ...call.query, limit: String(PAGE_SIZE), continue: token } });
    let page = await pageAt(undefined);
    while (page.metadata.continue) {
      const next = pageAt(page.metadata.continue);
      // A caller that stops early never awaits it.
      next.catch(() => undefined);
      // The request leaves only when the event loop turns.
      await setImmediate();
      yield page;
      page = await next;
    }
    yield page;
  }

  /** Resolves once the server has accepted a watch, to the lines that it then sends. */
  async watch(path: string, call: Call): Promise<AsyncIterable<string>> {
    return linesOf(await this.#open('GET', path, { ...call, query: { ...call.query, watch: 'true' }, lane: 'watch' }));
  }

  close(): void {
    this.#credentials.close();
  }

  /** Retries only what the server refused before acting on it. */
  async #open(method: string, path: string, call: Call): Promise<IncomingMessage> {
    for (let attempt = 0; ; attempt++) {
      const route = this.#credentials.route();
      const response = await this.#send(route, method, path, call).catch((error: unknown) => {
        throw new KubeError(0, `${method} ${path} failed: ${messageOf(error)}`);
      });
      const status = response.statusCode ?? 0;
      if (status < 300) return response;

      const body = parseJson(await readBody(response));
      if (status === 401 && attempt === 0) {
        this.#credentials.forget(route);
      } else if (status === 429 && attempt < MAX_RETRIES && call.lane !== 'lease') {
        const seconds = Math.min(Number(response.headers['retry-after']) || 1, 30);
        await pause(seconds * (1000 + Math.random() * 250), call.signal);
      } else {
        throw new KubeError(status, isObject(body) ? String(body['message']) : `${method} ${path} gave HTTP ${status}`);
      }
    }
  }

  async #send(route: Promise<Route>, method: string, path: string, call: Call): Promise<IncomingMessage> {
    const { query, body, contentType = 'application/json', lane = 'shared', deadlineMs = DEADLINE_MS, signal } = call;
    const { server } = this.#credentials.context;
    const { headers, agents } = await route;
    const send = server.protocol === 'http:' ? httpRequest : httpsRequest;
    const request = send(server, {
      method,
      path: server.pathname.replace(/\/$/, '') + path + formatQuery(query),
      headers: {
        ...headers,
        'user-agent': 'dubbo-metadata-operator',
        accept: 'application/json',
        'content-type': contentType,
      },
      agent: agents[lane],
      signal,
    });
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const deadline = setTimeout(() => {
        const error = new Error(`no answer within ${deadlineMs} ms`);
        request.destroy(error);
        // A request that still waits for a proxy's tunnel reports nothing by itself.
        reject(error);
      }, deadlineMs);
      request
        .once('close', () => clearTimeout(deadline))
        .on('response', resolve)
        .on('error', reject)
        .end(body === undefined ? undefined : JSON.stringify(body));
    });
    this.#onResponse?.(method, response.statusCode ?? 0, server.host);
    return response;
  }
}

function formatQuery(query: Query = {}): string {
  const given = Object.entries(query).filter((pair): pair is [string, string] => Boolean(pair[1]));
  return given.length > 0 ? `?${new URLSearchParams(given).toString()}` : '';
}

function readBody(response: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    response
      .on('data', (chunk: Buffer) => chunks.push(chunk))
      .on('end', () => resolve(Buffer.concat(chunks).toString()))
      .on('error', (error) => reject(new KubeError(0, `the answer was cut off: ${error.message}`)));
  });
}

async function* linesOf(response: IncomingMessage): AsyncGenerator<string> {
  let partial = '';
  for await (const chunk of response.setEncoding('utf8') as AsyncIterable<string>) {
    const lines = chunk.split('\n');
    lines[0] = partial + (lines[0] ?? '');
    partial = lines.pop() ?? '';
    yield* lines;
  }
}

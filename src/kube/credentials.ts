import { Agent as HttpAgent, type OutgoingHttpHeaders } from 'node:http';
import { Agent as HttpsAgent, type RequestOptions } from 'node:https';
import { KubeConfig } from '@kubernetes/client-node';
import { InputError, messageOf } from '../support/errors.js';

/** Tokens and certificates rotate on disk, so nothing that was read is trusted for longer than this. */
const REREAD_AFTER_MS = 30_000;
const IDLE_SOCKET_MS = 60_000;
/** What KubeConfig makes up when it finds no configuration at all. */
const MADE_UP_SERVER = 'http://localhost:8080';

/** Leases get sockets of their own, so that no backlog delays a renewal; each watch gets a fresh one. */
export type Lane = 'shared' | 'lease' | 'watch';

export interface Route {
  readonly server: URL;
  readonly headers: OutgoingHttpHeaders;
  readonly agents: Readonly<Record<Lane, HttpAgent>>;
}

/** Turns a kubeconfig into pooled connections: on its own, KubeConfig opens a TLS connection for every request. */
export class Credentials {
  readonly #path: string | undefined;
  #config: KubeConfig | undefined;
  #route: { readonly value: Promise<Route>; readonly readAt: number } | undefined;
  #pool: { readonly identity: string; readonly agents: Route['agents'] } | undefined;

  /** Without a path: `$KUBECONFIG`, `~/.kube/config`, then the pod's service account. */
  constructor(path: string | undefined) {
    this.#path = path;
    this.#config = load(path);
  }

  /** The namespace of the current context, which in a pod is the pod's. */
  get namespace(): string {
    const config = (this.#config ??= load(this.#path));
    return config.getContextObject(config.currentContext)?.namespace ?? 'default';
  }

  route(): Promise<Route> {
    const now = performance.now();
    if (!this.#route || now - this.#route.readAt > REREAD_AFTER_MS) {
      this.#route = { value: this.#read(), readAt: now };
      this.#route.value.catch(() => this.forget());
    }
    return this.#route.value;
  }

  /** After a 401. KubeConfig caches tokens too, so it is loaded anew. */
  forget(): void {
    this.#config = undefined;
    this.#route = undefined;
  }

  close(): void {
    for (const agent of Object.values(this.#pool?.agents ?? {})) agent.destroy();
  }

  async #read(): Promise<Route> {
    const config = (this.#config ??= load(this.#path));
    const cluster = config.getCurrentCluster();
    const server = new URL(cluster?.server ?? '');
    const options: RequestOptions & { headers?: OutgoingHttpHeaders } = {};
    await config.applyToHTTPSOptions(options);

    const { ca, cert, key, auth, agent, headers = {} } = options;
    if (auth) headers['authorization'] = `Basic ${Buffer.from(auth).toString('base64')}`;
    const identity = [server, cluster?.proxyUrl, ca, cert, key].map(String).join('\n');
    if (this.#pool?.identity !== identity) {
      const proxy = cluster?.proxyUrl && typeof agent === 'object' ? agent : undefined;
      // The old pool's sockets close as they fall idle.
      this.#pool = {
        identity,
        agents: proxy ? { shared: proxy, lease: proxy, watch: proxy } : agentsFor(server, options),
      };
    }
    return { server, headers, agents: this.#pool.agents };
  }
}

function agentsFor(
  server: URL,
  { ca, cert, key, servername, rejectUnauthorized = true }: RequestOptions,
): Route['agents'] {
  const Agent = server.protocol === 'http:' ? HttpAgent : HttpsAgent;
  const pooled = { ca, cert, key, servername, rejectUnauthorized, keepAlive: true, timeout: IDLE_SOCKET_MS };
  return { shared: new Agent(pooled), lease: new Agent(pooled), watch: new Agent({ ...pooled, keepAlive: false }) };
}

function load(path: string | undefined): KubeConfig {
  const config = new KubeConfig();
  try {
    if (path) config.loadFromFile(path);
    else config.loadFromDefault();
  } catch (error) {
    // Further lines of a YAML error quote the file, tokens and all.
    throw new InputError(`cannot read the kubeconfig: ${messageOf(error).split('\n', 1).join('')}`);
  }
  const server = config.getCurrentCluster()?.server;
  if (!server || (!path && server === MADE_UP_SERVER)) {
    throw new InputError(
      'no Kubernetes cluster is configured; pass --kubeconfig a file with a current context, or run in a pod',
    );
  }
  return config;
}

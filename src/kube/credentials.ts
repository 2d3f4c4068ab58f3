import { Agent as HttpAgent, type OutgoingHttpHeaders } from 'node:http';
import { type AgentOptions, Agent as HttpsAgent } from 'node:https';
import { createSecureContext } from 'node:tls';
import { HttpProxyAgent, HttpsProxyAgent } from 'hpagent';
import { SocksProxyAgent } from 'socks-proxy-agent';
import { type ClusterChoice, type KubeContext, loadContext } from './kubeconfig.js';
import { Login } from './login.js';
import { proxyFor } from './proxy.js';

/** Tokens and certificates rotate on disk, so nothing that was read is trusted for longer than this. */
const REREAD_AFTER_MS = 10_000;
const IDLE_SOCKET_MS = 60_000;

/** Leases get sockets of their own, so that no backlog delays a renewal; each watch gets a fresh one. */
export type Lane = 'shared' | 'lease' | 'watch';

export interface Route {
  readonly headers: OutgoingHttpHeaders;
  readonly agents: Readonly<Record<Lane, HttpAgent>>;
}

/** Turns a kubeconfig into pooled connections to one server. Credentials may change while it runs; the server cannot. */
export class Credentials {
  readonly context: KubeContext;
  readonly #kubeconfig: string | undefined;
  readonly #proxy: URL | undefined;
  readonly #closed = new AbortController();
  #login: Login | undefined;
  #route: { readonly value: Promise<Route>; staleAt: number } | undefined;
  #pool: { readonly certificates: string; readonly agents: Route['agents'] } | undefined;

  constructor(choice: ClusterChoice) {
    this.context = loadContext(choice);
    this.#kubeconfig = choice.kubeconfig;
    this.#proxy = proxyFor(this.context.server, this.context.cluster['proxy-url']);
    this.#login = new Login(this.context, this.#closed.signal);
  }

  route(): Promise<Route> {
    if (!this.#route || performance.now() > this.#route.staleAt) {
      // Not stale while it is being read, or a login that takes long would be started twice.
      const route = { value: this.#read(), staleAt: Infinity };
      route.value.then(
        () => (route.staleAt = performance.now() + REREAD_AFTER_MS),
        () => this.forget(route.value),
      );
      this.#route = route;
    }
    return this.#route.value;
  }

  /** After a 401, the kubeconfig itself is read anew: once, however many requests had taken that route. */
  forget(refused: Promise<Route>): void {
    if (this.#route?.value !== refused) return;
    this.#login = undefined;
    this.#route = undefined;
  }

  close(): void {
    this.#closed.abort();
    for (const agent of Object.values(this.#pool?.agents ?? {})) agent.destroy();
  }

  async #read(): Promise<Route> {
    const { headers, ...tls } = await (this.#login ??= this.#logInAgain()).read();
    const certificates = [tls.ca, tls.cert, tls.key].map(String).join('\n');
    if (this.#pool?.certificates !== certificates) {
      const { 'tls-server-name': servername, 'insecure-skip-tls-verify': isInsecure } = this.context.cluster;
      // Given the certificates themselves, an agent parses them for each connection and copies them for each request.
      const secureContext = createSecureContext(tls);
      const agent = (keepAlive: boolean): HttpAgent =>
        this.#agent({ secureContext, servername, rejectUnauthorized: !isInsecure, keepAlive, timeout: IDLE_SOCKET_MS });
      // The old pool's sockets close as they fall idle.
      this.#pool = { certificates, agents: { shared: agent(true), lease: agent(true), watch: agent(false) } };
    }
    return { headers, agents: this.#pool.agents };
  }

  /** By the context's name, so that `kubectl config use-context` moves no running process to another cluster. */
  #logInAgain(): Login {
    const context = loadContext({ kubeconfig: this.#kubeconfig, context: this.context.name });
    if (context.server.href !== this.context.server.href)
      throw new Error('the kubeconfig now names another server; start again to use it');
    return new Login(context, this.#closed.signal);
  }

  #agent(options: AgentOptions): HttpAgent {
    const proxy = this.#proxy;
    const isPlain = this.context.server.protocol === 'http:';
    if (!proxy) return isPlain ? new HttpAgent(options) : new HttpsAgent(options);
    // To kubectl, socks5 means that the proxy resolves names.
    if (proxy.protocol.startsWith('socks'))
      return new SocksProxyAgent(proxy.href.replace(/^socks5:/, 'socks5h:'), options);
    return isPlain ? new HttpProxyAgent({ ...options, proxy }) : new HttpsProxyAgent({ ...options, proxy });
  }
}

import { existsSync } from 'node:fs';
import type { OutgoingHttpHeaders } from 'node:http';
import type { KubeConfig } from '@kubernetes/client-node';
import { type ExecCredential, runExecPlugin } from './exec-plugin.js';
import type { KubeContext } from './kubeconfig.js';
import { readNamedFile, type User } from './kubeconfig-file.js';

/** A plug-in's credential is replaced this long before it ends, so that no request carries a dead one. */
const EXPIRY_MARGIN_MS = 10_000;

/** Whom we trust, and who we say that we are. */
export interface Identity {
  readonly ca?: Buffer | undefined;
  readonly cert?: Buffer | string | undefined;
  readonly key?: Buffer | string | undefined;
  readonly headers: OutgoingHttpHeaders;
}

/** A context's credentials, with kubectl's order among them. Files are read each time, and plug-ins run when due. */
export class Login {
  readonly #context: KubeContext;
  readonly #signal: AbortSignal;
  #issued: ExecCredential | undefined;
  #authProvider: KubeConfig | undefined;

  constructor(context: KubeContext, signal: AbortSignal) {
    this.#context = context;
    this.#signal = signal;
  }

  async read(): Promise<Identity> {
    const { server, cluster, user } = this.#context;
    const impersonation = impersonationOf(user);
    // Credentials cross plain HTTP only where the kubeconfig has given up on security in so many words.
    if (server.protocol === 'http:' && !cluster['insecure-skip-tls-verify']) return { headers: impersonation };

    const ca = bytesOf(
      'certificate authority',
      cluster['certificate-authority-data'],
      cluster['certificate-authority'],
    );
    const cert = bytesOf('client certificate', user['client-certificate-data'], user['client-certificate']);
    const key = cert && bytesOf('client key', user['client-key-data'], user['client-key']);
    const written = authorizationOf(user) ?? (await this.#askAuthProvider());
    const issued = written || cert ? undefined : await this.#askPlugin(ca);
    const authorization = issued?.token ? `Bearer ${issued.token}` : written;
    return {
      ca,
      cert: issued?.clientCertificateData ?? cert,
      key: issued?.clientKeyData ?? key,
      headers: { ...impersonation, ...(authorization && { authorization }) },
    };
  }

  async #askPlugin(ca: Buffer | undefined): Promise<ExecCredential | undefined> {
    const { cluster, user } = this.#context;
    const isExpired = Date.parse(this.#issued?.expirationTimestamp ?? '') < Date.now() + EXPIRY_MARGIN_MS;
    if (user.exec && (!this.#issued || isExpired))
      this.#issued = await runExecPlugin(user.exec, cluster, ca, this.#signal);
    return this.#issued;
  }

  /** `auth-provider`, such as OIDC, is left to the official client, which is slow to load and so loaded only for this. */
  async #askAuthProvider(): Promise<string | undefined> {
    const authProvider = this.#context.user['auth-provider'];
    if (!authProvider) return undefined;
    if (!this.#authProvider) {
      this.#authProvider = new (await import('./official-client.js')).KubeConfig();
      const cluster = { name: 'cluster', server: '', skipTLSVerify: false };
      this.#authProvider.loadFromClusterAndUser(cluster, { name: 'user', authProvider });
    }
    const headers: Record<string, string> = {};
    await this.#authProvider.applyToHTTPSOptions({ headers });
    return headers['Authorization'];
  }
}

function bytesOf(what: string, base64: string | undefined, path: string | undefined): Buffer | undefined {
  if (base64) return Buffer.from(base64, 'base64');
  return path ? readNamedFile(what, path) : undefined;
}

/** The token file beats the token, which stands in while the file is missing. */
function authorizationOf({ token, tokenFile, username, password = '' }: User): string | undefined {
  if (tokenFile && (!token || existsSync(tokenFile)))
    return `Bearer ${readNamedFile('token file', tokenFile).toString().trim()}`;
  if (token) return `Bearer ${token}`;
  return username && `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

function impersonationOf(user: User): OutgoingHttpHeaders {
  const headers: OutgoingHttpHeaders = {};
  if (user.as) headers['impersonate-user'] = user.as;
  if (user['as-uid']) headers['impersonate-uid'] = user['as-uid'];
  if (user['as-groups']) headers['impersonate-group'] = user['as-groups'];
  for (const [name, values] of Object.entries(user['as-user-extra'] ?? {}))
    headers[`impersonate-extra-${encodeURIComponent(name)}`] = values;
  return headers;
}

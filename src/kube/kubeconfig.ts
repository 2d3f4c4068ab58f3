import { existsSync, readFileSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { InputError } from '../support/errors.js';
import { type Cluster, type KubeconfigFile, readKubeconfigFile, type User } from './kubeconfig-file.js';

const SERVICE_ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';

/** Which cluster to use. Both mean what kubectl's flags of the same names mean. */
export interface ClusterChoice {
  /** Default: the files in `$KUBECONFIG`, else `~/.kube/config`, then the pod's service account. */
  readonly kubeconfig?: string | undefined;
  /** Default: the current context. */
  readonly context?: string | undefined;
}

export interface ClusterOptions extends ClusterChoice {
  /** Told which cluster it is, before the first request. */
  readonly onCluster?: ((cluster: ClusterName) => void) | undefined;
}

/** The cluster that was chosen, in words that are safe to show. */
export interface ClusterName {
  /** Undefined under a pod's service account. */
  readonly context: string | undefined;
  readonly server: string;
}

/** One context of a kubeconfig, with its cluster and user looked up. */
export interface KubeContext {
  readonly name: string | undefined;
  readonly namespace: string;
  readonly server: URL;
  readonly cluster: Cluster;
  readonly user: User;
}

/** Follows kubectl: of several files, the first to define a name or the current context wins. */
export function loadContext({ kubeconfig, context }: ClusterChoice): KubeContext {
  // An unset shell variable must not choose whichever cluster happens to be current.
  if (context === '') throw new InputError('the context must not be empty; leave it out to use the current one');

  const files = (kubeconfig ? [kubeconfig] : defaultPaths()).map(readKubeconfigFile);
  const name = context ?? files.map((file) => file['current-context']).find(Boolean);
  const found = name ? lookUp(name, files) : kubeconfig ? undefined : podContext();
  if (found) return found;
  throw new InputError(
    'no Kubernetes cluster is configured; pass --kubeconfig a file with a current context, or --context, or run in a pod',
  );
}

function defaultPaths(): string[] {
  const listed = process.env['KUBECONFIG'];
  return (listed ? listed.split(delimiter) : [join(homedir(), '.kube', 'config')]).filter((path) => existsSync(path));
}

function lookUp(name: string, files: readonly KubeconfigFile[]): KubeContext {
  const contexts = files.flatMap((file) => file.contexts);
  const context = contexts.find((entry) => entry.name === name)?.context;
  if (!context) {
    const known = [...new Set(contexts.map((entry) => entry.name))].join(', ');
    throw new InputError(`the kubeconfig has no context "${name}"; it has ${known || 'none'}`);
  }
  const cluster = files.flatMap((file) => file.clusters).find((entry) => entry.name === context.cluster)?.cluster;
  const server = URL.parse(cluster?.server ?? '');
  if (!cluster || !server || !/^https?:$/.test(server.protocol)) {
    throw new InputError(
      `the context "${name}" needs a cluster "${context.cluster ?? ''}" with a server such as https://host:6443`,
    );
  }
  const user = files.flatMap((file) => file.users).find((entry) => entry.name === context.user)?.user ?? {};
  return { name, namespace: context.namespace ?? 'default', server, cluster, user };
}

function podContext(): KubeContext | undefined {
  const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port } = process.env;
  const [tokenFile, namespaceFile] = [`${SERVICE_ACCOUNT}/token`, `${SERVICE_ACCOUNT}/namespace`];
  if (!host || !port || !existsSync(tokenFile)) return undefined;
  const server = `https://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return {
    name: undefined,
    namespace: existsSync(namespaceFile) ? readFileSync(namespaceFile, 'utf8').trim() : 'default',
    server: new URL(server),
    cluster: { server, 'certificate-authority': `${SERVICE_ACCOUNT}/ca.crt` },
    user: { tokenFile },
  };
}

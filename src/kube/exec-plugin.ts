import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { isatty } from 'node:tty';
import * as z from 'zod';
import { messageOf } from '../support/errors.js';
import { parseJson } from '../support/json.js';
import type { Cluster, ExecPlugin } from './kubeconfig-file.js';

const CLUSTER_EXTENSION = 'client.authentication.k8s.io/exec';
/** Long enough to log in through a browser. */
const DEADLINE_MS = 180_000;

const credential = z
  .object({
    token: z.string().nullish(),
    clientCertificateData: z.string().nullish(),
    clientKeyData: z.string().nullish(),
    expirationTimestamp: z.string().nullish(),
  })
  .refine(({ token, clientCertificateData }) => [token, clientCertificateData].some(Boolean));

export type ExecCredential = z.infer<typeof credential>;

/** Runs a credential plug-in as kubectl does: told of the call in `KUBERNETES_EXEC_INFO`, and free to prompt. */
export async function runExecPlugin(
  plugin: ExecPlugin,
  cluster: Cluster,
  ca: Buffer | undefined,
  signal: AbortSignal,
): Promise<ExecCredential> {
  const { apiVersion, command, args = [], env = [], installHint, interactiveMode, provideClusterInfo } = plugin;
  const failure = (why: string): Error => new Error(`the kubeconfig's credential plug-in ${command} ${why}`);
  const interactive = interactiveMode !== 'Never' && isatty(0);
  if (interactiveMode === 'Always' && !interactive) throw failure('needs a terminal');

  const spec = { interactive, cluster: provideClusterInfo ? clusterInfo(cluster, ca) : undefined };
  const child = spawn(command, args, {
    env: {
      ...process.env,
      ...Object.fromEntries(env.map(({ name, value = '' }) => [name, value])),
      KUBERNETES_EXEC_INFO: JSON.stringify({ kind: 'ExecCredential', apiVersion, spec }),
    },
    stdio: [interactive ? 'inherit' : 'ignore', 'pipe', 'inherit'],
    signal,
  });
  setTimeout(() => child.kill('SIGKILL'), DEADLINE_MS).unref();
  const [output] = await Promise.all([text(child.stdout), once(child, 'close')]).catch((error: unknown) => {
    throw failure(`could not be run: ${messageOf(error)}${installHint ? `\n${installHint}` : ''}`);
  });
  if (child.exitCode !== 0) throw failure(`ended with ${child.signalCode ?? `status ${String(child.exitCode)}`}`);

  const { data } = z.object({ status: credential }).safeParse(parseJson(output));
  if (!data) throw failure('printed neither a token nor a certificate');
  return data.status;
}

function clusterInfo(cluster: Cluster, ca: Buffer | undefined): object {
  return {
    server: cluster.server,
    'tls-server-name': cluster['tls-server-name'],
    'insecure-skip-tls-verify': cluster['insecure-skip-tls-verify'],
    'certificate-authority-data': ca?.toString('base64'),
    'proxy-url': cluster['proxy-url'],
    config: cluster.extensions?.find(({ name }) => name === CLUSTER_EXTENSION)?.extension ?? null,
  };
}

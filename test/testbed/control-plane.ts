import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { etcd, kubeApiserver, kubectl } from './go-programs.js';
import { attempt, freePort, run, scratchFolder, startProcess } from './process.js';

export const controlPlaneParts = [kubeApiserver, etcd, kubectl];

const crdFolder = fileURLToPath(new URL('../../crds', import.meta.url));

/** How to reach a control plane. Plain data, so that it can pass to test workers. */
export interface ClusterAccess {
  /** The path of a kubeconfig with every right. */
  kubeconfig: string;
  port: number;
  caFile: string;
  token: string;
}

/** Writes a kubeconfig for the same server as another user, or through another port. */
export function writeKubeconfig({ port, caFile, token }: Omit<ClusterAccess, 'kubeconfig'>) {
  const path = join(scratchFolder('kubeconfig'), 'config');
  const config = {
    apiVersion: 'v1',
    kind: 'Config',
    clusters: [{ name: 'local', cluster: { server: `https://127.0.0.1:${port}`, 'certificate-authority': caFile } }],
    users: [{ name: 'local', user: { token } }],
    contexts: [{ name: 'local', context: { cluster: 'local', user: 'local' } }],
    'current-context': 'local',
  };
  writeFileSync(path, JSON.stringify(config), { mode: 0o600 });
  return path;
}

/** Real kubectl against one kubeconfig: `run` must succeed and gives its output, `attempt` gives the exit status too. */
export function kubectlFor(kubeconfig: string) {
  const call = async (args: string[], input?: string): Promise<Parameters<typeof run>> => [
    await kubectl.install(),
    args,
    { input, env: { KUBECONFIG: kubeconfig, KUBECACHEDIR: `${kubeconfig}.cache`, KUBERC: 'off' } },
  ];
  return {
    run: async (args: string[], input?: string) => run(...(await call(args, input))),
    attempt: async (args: string[], input?: string) => attempt(...(await call(args, input))),
  };
}

/** A real etcd and kube-apiserver on loopback, with RBAC on. No controller manager runs, so no pod ever starts. */
export async function startControlPlane({ crds = true, apiserverFlags = [] as string[] } = {}) {
  const folder = scratchFolder('control-plane');
  const [port, clientPort, peerPort] = [await freePort(), await freePort(), await freePort()];
  const etcdUrl = `http://127.0.0.1:${clientPort}`;
  const startEtcd = async (data: string) =>
    startProcess(await etcd.install(), [
      `--data-dir=${data}`,
      `--listen-client-urls=${etcdUrl}`,
      `--advertise-client-urls=${etcdUrl}`,
      `--listen-peer-urls=http://127.0.0.1:${peerPort}`,
      '--unsafe-no-fsync',
      '--log-level=warn',
    ]);
  let dataFolder = join(folder, 'etcd');
  let storage = await startEtcd(dataFolder);

  const token = randomUUID();
  const [tokenFile, keyFile] = [join(folder, 'tokens.csv'), join(folder, 'service-account.key')];
  writeFileSync(tokenFile, `${token},admin,admin,system:masters\n`);
  writeFileSync(
    keyFile,
    generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'sec1', format: 'pem' }),
  );
  const caFile = join(folder, 'apiserver.crt');
  const access: ClusterAccess = { kubeconfig: writeKubeconfig({ port, caFile, token }), port, caFile, token };

  async function startApiserver(flags: string[] = []) {
    const server = startProcess(await kubeApiserver.install(), [
      `--etcd-servers=${etcdUrl}`,
      `--cert-dir=${folder}`,
      '--bind-address=127.0.0.1',
      '--advertise-address=127.0.0.1',
      '--endpoint-reconciler-type=none',
      `--secure-port=${port}`,
      `--token-auth-file=${tokenFile}`,
      '--authorization-mode=RBAC',
      '--service-account-issuer=https://kubernetes.default.svc',
      `--service-account-key-file=${keyFile}`,
      `--service-account-signing-key-file=${keyFile}`,
      '--service-cluster-ip-range=10.0.0.0/24',
      ...apiserverFlags,
      ...flags,
    ]);
    await server.waitUntil('the API server', () => isReady(access));
    return server;
  }

  let apiserver = await startApiserver();
  const client = kubectlFor(access.kubeconfig);
  if (crds) {
    await client.run(['apply', '-f', crdFolder]);
    await client.run(['wait', '--for=condition=Established', '--timeout=120s', '-f', crdFolder]);
  }

  return {
    ...access,
    access,
    etcdUrl,
    kubectl: client,
    killApiserver: () => apiserver.stop(),
    /** Watches from before the restart find their version too old. */
    async restartApiserver(flags?: string[]) {
      await apiserver.stop();
      apiserver = await startApiserver(flags);
    },
    /** Copies etcd's data as a volume snapshot would. What it gives stops the cluster, and starts it from the copy. */
    backUp() {
      const copy = scratchFolder('etcd-backup');
      storage.child.kill('SIGSTOP');
      cpSync(dataFolder, copy, { recursive: true });
      storage.child.kill('SIGCONT');
      return async function restore() {
        await Promise.all([apiserver.stop(), storage.stop()]);
        storage = await startEtcd((dataFolder = copy));
        apiserver = await startApiserver();
      };
    },
    // Killed, since with a watch open the API server takes a minute to obey SIGTERM.
    stop: () => Promise.all([apiserver.stop(), storage.stop()]),
  };
}

export type ControlPlane = Awaited<ReturnType<typeof startControlPlane>>;

function isReady({ port, caFile, token }: ClusterAccess) {
  const options = { ca: readFileSync(caFile), headers: { authorization: `Bearer ${token}` }, agent: false };
  return new Promise((resolve, reject) => {
    get(`https://127.0.0.1:${port}/readyz`, options, (response) => resolve(response.resume().statusCode === 200)).on(
      'error',
      reject,
    );
  });
}

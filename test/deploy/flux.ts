import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { folderWith } from '../support/command.js';
import { type ClusterAccess, kubectlFor } from '../testbed/control-plane.js';
import { freePort, run, scratchFolder, startProcess } from '../testbed/process.js';
import { kustomizationCrds, kustomizeController } from './tools.js';

const SOURCE_GROUP = 'source.toolkit.fluxcd.io';
const SOURCE_KINDS = { GitRepository: 'gitrepositories', OCIRepository: 'ocirepositories', Bucket: 'buckets' };

/** kustomize-controller watches all three kinds of source, and reads only their status. */
const sourceCrds = Object.entries(SOURCE_KINDS).map(([kind, plural]) => ({
  apiVersion: 'apiextensions.k8s.io/v1',
  kind: 'CustomResourceDefinition',
  metadata: { name: `${plural}.${SOURCE_GROUP}` },
  spec: {
    group: SOURCE_GROUP,
    scope: 'Namespaced',
    names: { kind, plural },
    versions: [
      {
        name: 'v1',
        served: true,
        storage: true,
        subresources: { status: {} },
        schema: { openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true } },
      },
    ],
  },
}));

/** Flux's real kustomize-controller. In place of source-controller, `commit` serves a tarball and announces it. */
export async function startFlux({ kubeconfig }: ClusterAccess) {
  const kubectl = kubectlFor(kubeconfig);
  const crds = ['-f', await kustomizationCrds(), '-f', '-'];
  const sources = JSON.stringify({ apiVersion: 'v1', kind: 'List', items: sourceCrds });
  await kubectl.run(['apply', ...crds], sources);
  await kubectl.run(['wait', '--for=condition=Established', ...crds], sources);
  await kubectl.run(['create', 'namespace', 'flux-system']);

  const tarballs = new Map<string, Buffer>();
  const port = await freePort();
  const server = createServer(({ url }, response) => response.end(tarballs.get(url!.slice(1))));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const controller = startProcess(await kustomizeController.install(), ['--metrics-addr=0', '--health-addr=0'], {
    env: { KUBECONFIG: kubeconfig, TMPDIR: scratchFolder('flux'), RUNTIME_NAMESPACE: 'flux-system' },
  });
  const inFluxSystem = (...args: string[]) => kubectl.run([...args, '--namespace=flux-system']);

  return {
    /** Makes these files the GitRepository's newest revision, and resolves once the Kustomization is Ready on it. */
    async commit(repository: string, kustomization: string, files: Record<string, string>) {
      const file = join(scratchFolder('artifact'), 'source.tar.gz');
      await run('tar', ['-czf', file, '-C', folderWith(files), ...Object.keys(files)]);
      const tarball = readFileSync(file);
      const path = `${tarballs.size}.tar.gz`;
      tarballs.set(path, tarball);
      const artifact = {
        path,
        url: `http://127.0.0.1:${port}/${path}`,
        revision: `main@sha1:${createHash('sha1').update(path).digest('hex')}`,
        digest: `sha256:${createHash('sha256').update(tarball).digest('hex')}`,
        lastUpdateTime: new Date().toISOString(),
      };
      const patch = ['--subresource=status', '--type=merge', `--patch=${JSON.stringify({ status: { artifact } })}`];
      await inFluxSystem('patch', 'gitrepository', repository, ...patch);

      const applied = `--for=jsonpath={.status.lastAppliedRevision}=${artifact.revision}`;
      await inFluxSystem('wait', `kustomization/${kustomization}`, applied, '--timeout=2m').catch((error) => {
        throw new Error(`${error.message}\n${controller.output().slice(-4000)}`);
      });
    },
    log: controller.output,
    async stop() {
      await controller.stop();
      server.close().closeAllConnections();
    },
  };
}

import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unpackDebianPackages } from '../testbed/debian.js';
import { goProgram, versionOf } from '../testbed/go-programs.js';
import { cacheEntry, type Part } from '../testbed/part.js';
import { onPath, run } from '../testbed/process.js';

// A module of its own, so that `npm test` does not depend on Flux's hundreds of dependencies.
const moduleFolder = fileURLToPath(new URL('go', import.meta.url));
const FLUX = 'github.com/fluxcd/kustomize-controller';

export const kustomizeController = goProgram('kustomize-controller', FLUX, '', { moduleFolder });
export const namespaceController = goProgram('namespace-controller', 'k8s.io/kubernetes', './namespace-controller');
// Unless it is told, `helm template` takes the cluster for Kubernetes 1.20. Helm's own release build tells it too.
export const helm3 = goProgram('helm3', 'helm.sh/helm/v3', '/cmd/helm', {
  moduleFolder,
  stamp: `helm.sh/helm/v3/pkg/chartutil.k8sVersionMinor=${versionOf('k8s.io/client-go', moduleFolder).split('.')[1]}`,
});

export async function kustomizationCrds() {
  const source = JSON.parse(await run('go', ['mod', 'download', '-json', FLUX], { cwd: moduleFolder }));
  return join(source.Dir, 'config/crd/bases');
}

/** Installs to the folder that the packages are unpacked in. */
function debianPart(name: string, packages: string[], options?: { withDependencies: boolean }): Part<string> {
  const entry = cacheEntry(name, ...packages);
  return {
    name,
    missing: () =>
      entry.exists() || onPath('apt-get') ? undefined : 'it comes from Debian, and apt-get is not on PATH',
    install: () => entry.ensure((folder) => unpackDebianPackages(folder, packages, options)),
  };
}

const prometheus = debianPart('promtool', ['prometheus']);
export const promtool: Part<string> = {
  ...prometheus,
  install: async () => join(await prometheus.install(), 'usr/bin/promtool'),
};

/** What Node and the Dockerfile's `RUN` lines need of an operating system. */
export const debianRoot = debianPart('debian-root', ['base-files', 'coreutils', 'dash', 'libstdc++6', 'libatomic1'], {
  withDependencies: true,
});

export const buildah: Part = {
  name: 'Buildah',
  missing() {
    if (!onPath('buildah')) return 'buildah is not on PATH; install it (`apt-get install buildah`)';
    return process.getuid?.() === 0 ? undefined : 'it builds in a chroot, which takes root';
  },
  install: async () => undefined,
};

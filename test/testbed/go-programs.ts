import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cacheEntry, missingToolchain, type Part } from './part.js';
import { startProcess } from './process.js';

const TEST_BED = fileURLToPath(new URL('go', import.meta.url));

export function versionOf(module: string, moduleFolder = TEST_BED) {
  const goMod = readFileSync(join(moduleFolder, 'go.mod'), 'utf8');
  return new RegExp(`^(?:require)?\\s*${module} (v\\S+)`, 'm').exec(goMod)![1]!;
}

// The programs share most of their packages, so builds take turns and each finds the last one's in Go's cache.
let turn: Promise<unknown> = Promise.resolve();

/**
 * A program built from a `tool` of a Go module, or from a `./folder` there that uses the module. `stamp` is the variable
 * that the linker sets to a version. Installs to its path.
 */
export function goProgram(
  name: string,
  module: string,
  command = '',
  {
    moduleFolder = TEST_BED,
    stamp = `k8s.io/component-base/version.gitVersion=${versionOf('k8s.io/kubernetes')}`,
  } = {},
): Part<string> {
  const flags = ['-gcflags=all=-dwarf=false', `-ldflags=-s -w -X ${stamp}`];
  const isOurs = command.startsWith('./');
  const sources = isOurs ? [readFileSync(join(moduleFolder, command, 'main.go'), 'utf8')] : [];
  const entry = cacheEntry(name, versionOf(module, moduleFolder), ...flags, ...sources);
  let build: ReturnType<typeof startProcess> | undefined;

  async function compile(folder: string) {
    build = startProcess(
      'go',
      ['build', '-v', ...flags, '-o', join(folder, name), isOurs ? command : module + command],
      {
        cwd: moduleFolder,
        env: { CGO_ENABLED: '0', GOGC: '400', GOWORK: 'off' },
      },
    );
    if ((await build.exited) !== 0) throw new Error(`building ${name} failed:\n${build.output().slice(-4000)}`);
  }

  // The folder of etcd, kube-apiserver and kubectl that users of controller-runtime's envtest already have.
  const given = process.env.KUBEBUILDER_ASSETS && join(process.env.KUBEBUILDER_ASSETS, name);
  if (given && existsSync(given)) return { name, missing: () => undefined, install: async () => given };
  return {
    name,
    missing: () => (entry.exists() ? undefined : missingToolchain('go')),
    install: async () =>
      join(await entry.ensure((folder) => (turn = turn.catch(() => undefined).then(() => compile(folder)))), name),
    progress: () => build && `${build.output().match(/^(?!go: ).+$/gm)?.length ?? 0} packages compiled`,
  };
}

export const kubeApiserver = goProgram('kube-apiserver', 'k8s.io/kubernetes', '/cmd/kube-apiserver');
export const etcd = goProgram('etcd', 'go.etcd.io/etcd/server/v3');
export const kubectl = goProgram('kubectl', 'k8s.io/kubernetes', '/cmd/kubectl');
export const helm = goProgram('helm', 'helm.sh/helm/v4', '/cmd/helm');
export const argoHealth = goProgram('argo-health', 'github.com/yuin/gopher-lua', './argo-health');

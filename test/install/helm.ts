import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseAllDocuments } from 'yaml';
import { helm3 } from '../deploy/tools.js';
import { helm } from '../testbed/go-programs.js';
import { attempt, run, scratchFolder } from '../testbed/process.js';

export const inCheckout = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const chart = inCheckout('helm');

/** `npm run test:deploy` runs the chart's tests again on Helm 3. */
export const helmPart = process.env.TEST_ON_HELM_3 ? helm3 : helm;

export const objectsIn = (yaml: string) => parseAllDocuments(yaml).flatMap((document) => document.toJS() ?? []);

/** Real helm with a home of its own. Without a kubeconfig it knows no cluster. `values` go in as a values file. */
export function helmFor(kubeconfig?: string) {
  const home = scratchFolder('helm');
  const folders = ['HELM_CACHE_HOME', 'HELM_CONFIG_HOME', 'HELM_DATA_HOME', 'KUBECACHEDIR', 'HOME'];
  const inherited = Object.keys(process.env).filter((name) => name.startsWith('HELM_'));
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    ...Object.fromEntries(folders.map((name) => [name, home])),
    KUBECONFIG: kubeconfig ?? join(home, 'no-cluster'),
  };
  const call = async (args: string[], values?: object): Promise<Parameters<typeof run>> => [
    await helmPart.install(),
    values ? [...args, '--values=-'] : args,
    { env, input: JSON.stringify(values) },
  ];
  return {
    run: async (args: string[], values?: object) => run(...(await call(args, values))),
    attempt: async (args: string[], values?: object) => attempt(...(await call(args, values))),
  };
}

/** The objects of a release `dubbo-metadata-operator` in the namespace `dubbo-metadata`. */
export async function render(values: object = {}) {
  const release = ['dubbo-metadata-operator', chart, '--namespace=dubbo-metadata'];
  return objectsIn(await helmFor().run(['template', ...release], values));
}

/** Turns on every optional object that needs no other project's CRDs, and fills every list and map. */
export const FULL_VALUES = {
  image: { repository: 'registry.example.com/operator', digest: `sha256:${'0'.repeat(64)}` },
  imagePullSecrets: [{ name: 'registry-login' }],
  plugins: { configMap: 'plugins', modules: ['/plugins/a.mjs'] },
  serviceAccount: { name: 'own-name', annotations: { a: 'b' } },
  ports: { metrics: 9090, probes: 9091 },
  nodeSelector: { pool: 'system' },
  tolerations: [{ key: 'system', operator: 'Exists' }],
  topologySpreadConstraints: [{ maxSkew: 1, topologyKey: 'zone', whenUnsatisfiable: 'ScheduleAnyway' }],
  affinity: {
    nodeAffinity: {
      requiredDuringSchedulingIgnoredDuringExecution: {
        nodeSelectorTerms: [{ matchExpressions: [{ key: 'zone', operator: 'Exists' }] }],
      },
    },
  },
  priorityClassName: 'system-cluster-critical',
  podDisruptionBudget: { enabled: true },
  networkPolicy: { enabled: true, metricsFrom: [{ podSelector: {} }], egress: [{ ports: [{ port: 443 }] }] },
  dashboard: { enabled: true, annotations: { grafana_folder: 'Dubbo' } },
  extraArgs: ['--watch-timeout=2m'],
  extraEnv: [{ name: 'TZ', value: 'UTC' }],
  extraVolumes: [{ name: 'scratch', emptyDir: {} }],
  extraVolumeMounts: [{ name: 'scratch', mountPath: '/scratch' }],
  extraContainers: [{ name: 'proxy', image: 'proxy' }],
  commonLabels: { team: 'platform' },
  podLabels: { numeric: '1' },
  podAnnotations: { a: 'b' },
};

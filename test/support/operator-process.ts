import { fileURLToPath } from 'node:url';
import { freePort, startProcess } from '../testbed/process.js';

export const builtCommand = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Where this is set, Node parses every root certificate at each start: a fifth of a short command's work. */
export const withoutExtraCertificates = { NODE_EXTRA_CA_CERTS: undefined };

export interface OperatorLaunch {
  kubeconfig: string;
  args?: string[];
  env?: NodeJS.ProcessEnv;
  /** Another build of the command, another Node, and options for it. */
  command?: string;
  node?: string;
  nodeOptions?: string[];
}

/** Starts the built command as an operator, with its endpoints on loopback, and waits for nothing. */
export async function launchOperator({
  kubeconfig,
  args = [],
  env,
  command = builtCommand,
  node = process.execPath,
  nodeOptions = [],
}: OperatorLaunch) {
  const [metrics, probes] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const endpoints = [`--metrics-bind-address=${metrics}`, `--health-probe-bind-address=${probes}`];
  const running = startProcess(
    node,
    [...nodeOptions, command, 'operator', `--kubeconfig=${kubeconfig}`, ...endpoints, ...args],
    { env: { DUBBO_METADATA_ADDRESS: '', ...withoutExtraCertificates, ...env } },
  );
  const scrape = async () => (await fetch(`http://${metrics}/metrics`)).text();
  return {
    ...running,
    scrape,
    /** The sum of a metric's samples that have these labels. */
    async metric(name: string, labels: Record<string, string> = {}) {
      const wanted = Object.entries(labels).map(([label, value]) => `${label}="${value}"`);
      const samples = (await scrape()).split('\n').filter((line) => line.split(/[{ ]/)[0] === name);
      const matching = samples.filter((line) => wanted.every((label) => line.includes(label)));
      return matching.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
    },
    probe: async (path: '/healthz' | '/readyz') => (await fetch(`http://${probes}${path}`)).status,
    /** Waits for a line of the log. */
    logged: (text: string) => running.waitUntil(`the operator to log "${text}"`, () => running.output().includes(text)),
  };
}

export type OperatorProcess = Awaited<ReturnType<typeof launchOperator>>;

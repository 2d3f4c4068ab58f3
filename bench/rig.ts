import { readFileSync } from 'node:fs';
import { API_VERSION } from '../src/api/group.js';
import { parseAddress } from '../src/dubbo/address.js';
import { APPLY_PATCH, KubeClient } from '../src/kube/client.js';
import { declare } from '../src/manifests/declaration.js';
import { pathOfKind } from '../src/operator/resource.js';
import { createStore } from '../src/stores/schemes.js';
import { launchOperator, type OperatorProcess } from '../test/support/operator-process.js';
import { startControlPlane } from '../test/testbed/control-plane.js';
import { until } from './measure.js';
import type { BenchStore } from './stores.js';
import { createDefinitions, definitionSpec } from './workload.js';

/** The records of the first `size` definitions, with their keys in a store. */
export function recordsFor({ address }: BenchStore, size: number) {
  const layout = createStore(parseAddress(address));
  return Array.from({ length: size }, (_, index) => {
    const { id, value } = declare('ServiceDefinition', definitionSpec(index)).record;
    return { key: layout.keyOf(id), value: value! };
  });
}

/** A control plane of its own that holds `size` definitions, and no operator yet. */
export async function startRig(size: number, nodeOptions: string[] = []) {
  const controlPlane = await startControlPlane();
  const client = new KubeClient(controlPlane);
  await createDefinitions(client, size);
  // Made here, so that whatever an operator creates is an event, and counts as a write.
  await client.request('POST', '/apis/coordination.k8s.io/v1/namespaces/default/leases', {
    body: { metadata: { name: 'bench' } },
  });
  const operators: OperatorProcess[] = [];
  let peakMib = 0;
  const apply = (path: string, body: object) =>
    client.request('PATCH', path, { body, contentType: APPLY_PATCH, query: { fieldManager: 'bench' } });

  /** The most memory that any operator has held so far. Linux only. */
  function peakRssMib() {
    for (const { child } of operators.filter(({ child }) => child.exitCode === null && child.signalCode === null)) {
      peakMib = Math.max(
        peakMib,
        Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))![1]) / 1024,
      );
    }
    return peakMib;
  }

  return {
    size,
    client,
    peakRssMib,
    async launch({ elected = true } = {}) {
      const args = [`--leader-elect=${elected}`, '--leader-election-id=bench', '--namespace=default'];
      const operator = await launchOperator({ kubeconfig: controlPlane.kubeconfig, args, nodeOptions });
      operators.push(operator);
      return operator;
    },
    /** Points the one center at a store. */
    async use({ address }: BenchStore, settings: object = {}) {
      const { username = '', password = '' } = parseAddress(address);
      const metadata = { name: 'default' };
      await apply('/api/v1/namespaces/default/secrets/default', {
        apiVersion: 'v1',
        kind: 'Secret',
        metadata,
        stringData: { username, password },
      });
      const spec = {
        address: address.replace(/\/\/.*@/, '//'),
        default: true,
        credentialsSecretRef: metadata,
        ...settings,
      };
      const path = pathOfKind('MetadataCenter', undefined, 'default');
      const { generation } = (await apply(path, { apiVersion: API_VERSION, kind: 'MetadataCenter', metadata, spec }))
        .metadata;
      return {
        taken: () =>
          until(
            async () => (await client.request<{ status }>('GET', path)).status.observedGeneration === generation,
            50,
          ),
      };
    },
    async stop() {
      client.close();
      await Promise.all(operators.map((operator) => operator.stop('SIGTERM')));
      await controlPlane.stop();
    },
  };
}

export type Rig = Awaited<ReturnType<typeof startRig>>;

export const apiWrites = async (operator: OperatorProcess) =>
  (await operator.metric('rest_client_requests_total', { method: 'PATCH' })) +
  (await operator.metric('rest_client_requests_total', { method: 'POST' }));

/** Resolves when the operator has had nothing to do for a second. */
export async function idle(operator: OperatorProcess) {
  let last = -1;
  await until(async () => {
    const calls =
      (await operator.metric('dubbo_metadata_store_request_duration_seconds_count')) + (await apiWrites(operator));
    const isStill = calls === last && (await operator.metric('workqueue_depth')) === 0;
    last = calls;
    return isStill;
  }, 1000);
}

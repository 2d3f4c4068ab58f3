import { randomBytes } from 'node:crypto';
import { API_VERSION } from '../../src/api/group.js';
import type { Kind } from '../../src/api/kinds.js';
import { APPLY_PATCH, KubeClient } from '../../src/kube/client.js';
import { pathOfKind } from '../../src/operator/resource.js';
import { type ClusterAccess, kubectlFor } from '../testbed/control-plane.js';
import { launchOperator, type OperatorLaunch, type OperatorProcess } from './operator-process.js';
import { handleOf } from './resource-handle.js';

/**
 * A private corner of a cluster: two namespaces, centers that carry its label, and operators that see only those. So
 * scenarios run side by side on one API server, each with default centers of its own.
 */
export async function createScenario(cluster: ClusterAccess) {
  const client = new KubeClient({ kubeconfig: cluster.kubeconfig });
  const namespace = `t${randomBytes(4).toString('hex')}`;
  const otherNamespace = `${namespace}-other`;
  for (const name of [namespace, otherNamespace])
    await client.request('POST', '/api/v1/namespaces', { body: { metadata: { name } } });
  const operators: OperatorProcess[] = [];
  let created = 0;

  async function create(kind: Kind, spec: object, metadata: Record<string, unknown> = {}) {
    const own = kind === 'MetadataCenter' ? { labels: { scenario: namespace } } : { namespace };
    const body = {
      apiVersion: API_VERSION,
      kind,
      metadata: { name: `${namespace}-${++created}`, ...own, ...metadata },
      spec,
    };
    await client
      .request('POST', pathOfKind(kind, body.metadata.namespace), { body, query: { fieldValidation: 'Strict' } })
      .then(({ metadata: { uid } }) => Object.assign(body.metadata, { uid }));
    return handleOf(client, body);
  }

  /** Waits for nothing. `args` come last; `namespaces` replaces the scenario's two. */
  async function launch({
    args = [],
    namespaces = [namespace, otherNamespace],
    ...rest
  }: Partial<OperatorLaunch> & { namespaces?: string[] } = {}) {
    const scope = [
      `--operator-namespace=${namespace}`,
      `--namespace=${namespaces}`,
      `--center-selector=scenario=${namespace}`,
    ];
    const operator = await launchOperator({
      kubeconfig: cluster.kubeconfig,
      args: [...scope, '--log-level=debug', ...args],
      ...rest,
    });
    operators.push(operator);
    return operator;
  }

  return {
    client,
    kubectl: kubectlFor(cluster.kubeconfig),
    namespace,
    otherNamespace,
    create,
    launch,
    /** Resolves once its controllers run. */
    async startOperator(options?: Parameters<typeof launch>[0]) {
      const operator = await launch(options);
      await operator.logged('controllers started');
      return operator;
    },
    /** A center that retries quickly. It is a default one only if `spec` says so. */
    center: (address: string, spec: object = {}, metadata?: Record<string, unknown>) =>
      create(
        'MetadataCenter',
        { address, retryPeriod: '100ms', retryTimes: 10_000, removalGracePeriod: '300ms', ...spec },
        metadata,
      ),
    definition: (interfaceName: string, spec: object = {}, metadata?: Record<string, unknown>) =>
      create('ServiceDefinition', { interfaceName, application: 'shop', ...spec }, metadata),
    app: (application: string, spec: object = {}, metadata?: Record<string, unknown>) =>
      create(
        'AppMetadata',
        { application, services: [{ name: `${application}.Api`, protocol: 'tri' }], ...spec },
        metadata,
      ),
    mapping: (
      interfaceName: string,
      applicationNames: string[],
      spec: object = {},
      metadata?: Record<string, unknown>,
    ) => create('ServiceNameMapping', { interfaceName, applicationNames, ...spec }, metadata),
    /** Creates or replaces a Secret in the operator's namespace. */
    async secret(name: string, values: Record<string, string>, inNamespace = namespace) {
      const path = `/api/v1/namespaces/${inNamespace}/secrets/${name}`;
      const data = Object.fromEntries(
        Object.entries(values).map(([key, value]) => [key, Buffer.from(value).toString('base64')]),
      );
      const body = { apiVersion: 'v1', kind: 'Secret', metadata: { name }, data };
      await client.request('PATCH', path, { body, contentType: APPLY_PATCH, query: { fieldManager: 'test' } });
      return { delete: () => client.request('DELETE', path) };
    },
    async stop() {
      await Promise.all(operators.map((operator) => operator.stop()));
      client.close();
    },
  };
}

export type Scenario = Awaited<ReturnType<typeof createScenario>>;

/** The key of a Ready resource's record in its first center. */
export async function keyOf(resource: ReturnType<typeof handleOf>): Promise<string> {
  return (await resource.ready()).status.centers[0].key;
}

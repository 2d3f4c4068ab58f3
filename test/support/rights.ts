import { readFileSync, writeFileSync } from 'node:fs';
import { GROUP } from '../../src/api/group.js';
import { APPLY_PATCH } from '../../src/kube/client.js';
import { type ClusterAccess, writeKubeconfig } from '../testbed/control-plane.js';
import type { Scenario } from './scenario.js';

const RBAC = 'rbac.authorization.k8s.io';
export const RECORD_PLURALS = ['servicedefinitions', 'appmetadatas', 'servicenamemappings'];

/** A user for a scenario's operators, with a Role in each namespace as under the chart's `shard.namespaces`. */
export async function createRights(
  cluster: ClusterAccess,
  { client, namespace: name, otherNamespace }: Pick<Scenario, 'client' | 'namespace' | 'otherNamespace'>,
) {
  async function grant(rules: object[], namespace?: string) {
    const kind = namespace ? 'Role' : 'ClusterRole';
    const apply = (kind: string, fields: object) =>
      client.request(
        'PATCH',
        `/apis/${RBAC}/v1${namespace ? `/namespaces/${namespace}` : ''}/${kind.toLowerCase()}s/${name}`,
        {
          body: { apiVersion: `${RBAC}/v1`, kind, metadata: { name }, ...fields },
          contentType: APPLY_PATCH,
          query: { fieldManager: 'test' },
        },
      );
    await apply(kind, { rules });
    await apply(`${kind}Binding`, { roleRef: { apiGroup: RBAC, kind, name }, subjects: [{ kind: 'User', name }] });
  }
  const all = (resources: string[]) => [
    {
      apiGroups: ['', GROUP, 'coordination.k8s.io', 'apiextensions.k8s.io'],
      resources: resources.flatMap((resource) => [resource, `${resource}/status`]),
      verbs: ['*'],
    },
  ];
  /** Replaces the rights in one namespace by all of them but these. */
  const allowAllBut = (namespace: string, ...denied: string[]) =>
    grant(all([...RECORD_PLURALS, 'secrets', 'leases', 'events'].filter((one) => !denied.includes(one))), namespace);

  await grant(all(['metadatacenters', 'customresourcedefinitions', 'namespaces']));
  await Promise.all([allowAllBut(name), allowAllBut(otherNamespace)]);
  const kubeconfig = writeKubeconfig(cluster);
  writeFileSync(kubeconfig, readFileSync(kubeconfig, 'utf8').replace('"token":', `"as":"${name}","token":`));
  return { kubeconfig, allowAllBut };
}

export type Rights = Awaited<ReturnType<typeof createRights>>;

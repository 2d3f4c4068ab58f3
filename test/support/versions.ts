import type { KubeClient } from '../../src/kube/client.js';

/** Moves the cluster's resourceVersion on, by writes that no operator sees. */
export async function passVersions(client: KubeClient, count: number) {
  const body = { metadata: { generateName: 'filler' } };
  for (let done = 0; done < count; done++)
    await client.request('POST', '/api/v1/namespaces/default/configmaps', { body });
}

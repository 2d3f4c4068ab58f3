import { RECORD_KINDS } from '../../api/kinds.js';
import { hasStatus, KubeClient } from '../../kube/client.js';
import type { ClusterOptions } from '../../kube/kubeconfig.js';
import { digestRecordResource, type RecordResource } from '../../operator/records/resource.js';
import { pathOfKind } from '../../operator/resource.js';
import type { Store } from '../../stores/contract.js';
import { InputError, messageOf } from '../../support/errors.js';
import { keyIn } from '../../usage/snapshot.js';
import type { Claimed } from './plan.js';

/**
 * What a cluster's resources declare or keep in their ledgers. Their centers are not looked at: an address as seen from
 * here, perhaps through a tunnel, does not tell which MetadataCenter it is.
 */
export async function readClaims(cluster: ClusterOptions, store: Pick<Store, 'keyOf'>): Promise<Claimed> {
  const claimants = new Map<string, string>();
  for (const { intent, ledger, claimant } of await listResources(cluster)) {
    const declared = intent.declaration ? [intent.declaration.record, ...intent.declaration.mappings] : [];
    for (const { id, names } of [...declared, ...ledger.pages.flatMap(({ records }) => records)]) {
      for (const name of names ?? [undefined]) claimants.set(JSON.stringify([keyIn(store, id), name]), claimant.name);
    }
  }
  return (key, name) => claimants.get(JSON.stringify([key, name]));
}

async function listResources(cluster: ClusterOptions): Promise<RecordResource[]> {
  const client = new KubeClient(cluster);
  cluster.onCluster?.(client.cluster);
  const resources: RecordResource[] = [];
  try {
    for (const kind of RECORD_KINDS) {
      for await (const { items } of client.list(pathOfKind(kind)))
        resources.push(...items.map((item) => digestRecordResource(kind, item)));
    }
    return resources;
  } catch (error) {
    const why = hasStatus(error, 404) ? 'it lacks our CRDs; is it the right one?' : messageOf(error);
    throw new InputError(`cannot read what the cluster claims, so nothing was removed: ${why}`);
  } finally {
    client.close();
  }
}

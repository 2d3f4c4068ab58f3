import { FINALIZER } from '../api/group.js';
import { RECORD_KINDS, type RecordKind } from '../api/kinds.js';
import { hasStatus, KubeClient, MERGE_PATCH } from '../kube/client.js';
import type { ClusterOptions } from '../kube/kubeconfig.js';
import type { KubeObject } from '../kube/objects.js';
import { pathOfKind } from '../operator/resource.js';
import { InputError, messageOf } from '../support/errors.js';

const CONCURRENCY = 16;
const MAX_ATTEMPTS = 6;

export interface ReleaseOptions extends ClusterOptions {
  /** Default: all. */
  readonly namespaces?: readonly string[] | undefined;
  /** A label selector. */
  readonly selector?: string | undefined;
  /** Lists the resources, and changes none. */
  readonly dryRun?: boolean | undefined;
}

export interface ReleaseReport {
  /** Each resource that had the finalizer, as `Kind namespace/name`, with the cause if it still has it. */
  readonly resources: readonly { readonly name: string; readonly error?: string }[];
  /** The kinds whose CRD the cluster lacks. */
  readonly missingKinds: readonly string[];
}

type Metadata = KubeObject['metadata'];

interface Holder {
  readonly kind: RecordKind;
  readonly metadata: Metadata;
}

/** Removes the operator's finalizer from resources, and touches no record. */
export async function release(options: ReleaseOptions = {}): Promise<ReleaseReport> {
  const { namespaces = [], selector, dryRun } = options;
  // An unset shell variable must not widen the command to the whole cluster.
  if (namespaces.includes('') || selector === '')
    throw new InputError('--namespace and --selector must not be empty; leave them out to release everything');

  const client = new KubeClient(options);
  options.onCluster?.(client.cluster);
  try {
    const scopes = namespaces.length > 0 ? [...new Set(namespaces)] : [undefined];
    const searches = RECORD_KINDS.flatMap((kind) => scopes.map((scope) => ({ kind, scope })));
    const found = await Promise.all(searches.map(({ kind, scope }) => holdersOf(client, kind, scope, selector)));
    const holders = found.flatMap((own) => own ?? []);
    return {
      resources: dryRun ? holders.map((holder) => ({ name: describe(holder) })) : await releaseAll(client, holders),
      missingKinds: [...new Set(searches.filter((_, index) => !found[index]).map(({ kind }) => kind))],
    };
  } finally {
    client.close();
  }
}

/** Undefined when the cluster has no CRD for the kind. */
async function holdersOf(
  client: KubeClient,
  kind: RecordKind,
  namespace: string | undefined,
  selector: string | undefined,
): Promise<Holder[] | undefined> {
  const holders: Holder[] = [];
  try {
    for await (const { items } of client.list(pathOfKind(kind, namespace), { query: { labelSelector: selector } })) {
      const held = items.filter(({ metadata }) => metadata.finalizers?.includes(FINALIZER));
      holders.push(...held.map(({ metadata }) => ({ kind, metadata })));
    }
    return holders;
  } catch (error) {
    if (hasStatus(error, 404)) return undefined;
    throw error;
  }
}

async function releaseAll(client: KubeClient, holders: readonly Holder[]): Promise<ReleaseReport['resources']> {
  const waiting = holders.values();
  const resources: ReleaseReport['resources'][number][] = [];
  const work = async (): Promise<void> => {
    for (const holder of waiting) {
      try {
        await removeFinalizer(client, holder);
        resources.push({ name: describe(holder) });
      } catch (error) {
        resources.push({ name: describe(holder), error: messageOf(error) });
      }
    }
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, work));
  return resources;
}

/** The patch replaces the whole list, so it applies only to the version that the list was read from. */
async function removeFinalizer(client: KubeClient, { kind, metadata }: Holder): Promise<void> {
  const path = pathOfKind(kind, metadata.namespace, metadata.name);
  for (let attempt = 1; ; attempt++) {
    try {
      const { finalizers = [], resourceVersion } =
        attempt === 1 ? metadata : (await client.request('GET', path)).metadata;
      const body = { metadata: { resourceVersion, finalizers: finalizers.filter((name) => name !== FINALIZER) } };
      await client.request('PATCH', path, { body, contentType: MERGE_PATCH });
      return;
    } catch (error) {
      if (hasStatus(error, 404)) return;
      if (!hasStatus(error, 409) || attempt === MAX_ATTEMPTS) throw error;
    }
  }
}

function describe({ kind, metadata: { namespace = '', name } }: Holder): string {
  return `${kind} ${namespace}/${name}`;
}

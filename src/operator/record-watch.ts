import type { RecordKind } from '../api/kinds.js';
import { hasStatus, type KubeClient } from '../kube/client.js';
import { Informer, type InformerOptions } from '../kube/informer.js';
import { pathOf } from '../kube/objects.js';
import { digestRecordResource, type RecordResource } from './records/resource.js';
import { pathOfKind } from './resource.js';

type Options = Pick<InformerOptions<RecordResource>, 'query' | 'watchTimeoutMs' | 'log' | 'onChange' | 'onDeleted'>;

/** The resources of one kind, in one namespace or in all. Each such watch fails and resumes alone. */
export class RecordWatch {
  readonly kind: RecordKind;
  readonly namespace: string | undefined;
  readonly informer: Informer<RecordResource>;
  readonly #onChange: Options['onChange'];
  #isWithheld = false;

  constructor(client: KubeClient, kind: RecordKind, namespace: string | undefined, options: Options) {
    this.kind = kind;
    this.namespace = namespace;
    this.#onChange = options.onChange;
    this.informer = new Informer<RecordResource>(client, {
      ...options,
      path: pathOfKind(kind, namespace),
      digest: (object, previous, source) => digestRecordResource(kind, object, previous, source),
      onChange: (current, previous) => {
        if (!this.#isWithheld) options.onChange(current, previous);
      },
      isGone: async (signal) => namespace !== undefined && isNamespaceGone(client, namespace, signal),
    });
  }

  /** Whether there may be resources here, or changes to them, that the operator does not know of. */
  get isBlind(): boolean {
    const { health } = this.informer;
    return health !== 'absent' && (health !== 'working' || this.#isWithheld);
  }

  /** Withheld resources look as if they had left the shard, so nothing is written or removed for them. */
  setWithheld(isWithheld: boolean): void {
    if (isWithheld === this.#isWithheld) return;
    this.#isWithheld = isWithheld;
    for (const resource of this.informer.values()) {
      if (isWithheld) this.#onChange(undefined, resource);
      else this.#onChange(resource, undefined);
    }
  }
}

/** One that is terminating counts: all that it holds is being deleted, and our finalizer may keep it so for ever. */
async function isNamespaceGone(client: KubeClient, name: string, signal: AbortSignal): Promise<boolean> {
  const path = pathOf({ apiVersion: 'v1', plural: 'namespaces' }, undefined, name);
  try {
    return (await client.request('GET', path, { signal })).metadata.deletionTimestamp !== undefined;
  } catch (error) {
    return hasStatus(error, 404);
  }
}

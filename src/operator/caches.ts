import { RECORD_KINDS, type RecordKind } from '../api/kinds.js';
import type { MetadataCenterStatus } from '../api/status.js';
import { type KubeClient, MERGE_PATCH } from '../kube/client.js';
import { type Cached, Informer } from '../kube/informer.js';
import { type KubeObject, pathOf } from '../kube/objects.js';
import type { Logger } from '../support/log.js';
import { digestRecordResource, type RecordResource } from './records/resource.js';
import { type Patch, pathOfKind, type Resource, resourceOf } from './resource.js';

export interface CenterResource extends Resource<MetadataCenterStatus> {
  readonly spec: unknown;
}

export type SecretData = Readonly<Record<string, string>>;

interface Secret extends Cached {
  /** Still in base64. */
  readonly data: SecretData;
}

/** Which resources one operator looks after. */
export interface Shard {
  /** Empty for all. */
  readonly namespaces: readonly string[];
  readonly selector?: string | undefined;
  readonly centerSelector?: string | undefined;
}

export interface CacheOptions {
  readonly shard: Shard;
  readonly operatorNamespace: string;
  readonly watchTimeoutMs: number;
  readonly log: Logger;
}

export interface CacheListener {
  /** No `current` means that it is gone, or has left the shard. */
  readonly onRecord: (id: string, current: RecordResource | undefined, previous: RecordResource | undefined) => void;
  /** A MetadataCenter or a Secret has changed. */
  readonly onCenters: () => void;
}

/** The operator's view of the cluster. Standbys keep it too, which is what makes them warm. */
export class Caches {
  /** By the claimant's name. */
  readonly records = new Map<string, RecordResource>();
  readonly centers: Informer<CenterResource>;
  listener: CacheListener | undefined;

  readonly #client: KubeClient;
  readonly #options: CacheOptions;
  readonly #secrets: Informer<Secret>;
  readonly #recordInformers: Informer<RecordResource>[];

  constructor(client: KubeClient, options: CacheOptions) {
    this.#client = client;
    this.#options = options;
    const { shard, operatorNamespace, watchTimeoutMs, log } = options;
    const shared = { watchTimeoutMs, log, onChange: () => this.listener?.onCenters() };
    this.centers = new Informer<CenterResource>(client, {
      ...shared,
      path: pathOfKind('MetadataCenter'),
      query: { labelSelector: shard.centerSelector },
      digest: (object) => ({ ...resourceOf<MetadataCenterStatus>(object), kind: 'MetadataCenter', spec: object.spec }),
    });
    this.#secrets = new Informer<Secret>(client, {
      ...shared,
      path: pathOf({ apiVersion: 'v1', plural: 'secrets' }, operatorNamespace),
      query: { fieldSelector: 'type!=helm.sh/release.v1' },
      digest: ({ metadata: { uid, resourceVersion }, data = {} }) => ({ uid, resourceVersion, data }),
    });
    const namespaces = shard.namespaces.length > 0 ? shard.namespaces : [undefined];
    this.#recordInformers = RECORD_KINDS.flatMap((kind) =>
      namespaces.map((namespace) => this.#informerOf(kind, namespace)),
    );
  }

  get informers(): readonly Pick<Informer<Cached>, 'run' | 'listed' | 'catchUp' | 'brokenForMs'>[] {
    return [this.centers, this.#secrets, ...this.#recordInformers];
  }

  /** For how long the longest-broken watch has been so. */
  get brokenForMs(): number {
    return Math.max(...this.informers.map((informer) => informer.brokenForMs));
  }

  /** False while a watch is broken, since a resource and its claims may then be missing from the cache. */
  get isComplete(): boolean {
    return this.brokenForMs === 0;
  }

  secret(name: string): SecretData | undefined {
    const secret = this.#secrets.get(name, this.#options.operatorNamespace);
    const decode = ([key, value]: [string, string]): [string, string] => [key, Buffer.from(value, 'base64').toString()];
    return secret && Object.fromEntries(Object.entries(secret.data).map(decode));
  }

  /** Applies only to the very version that the patch was made from, and shows in the cache when it resolves. */
  async patch({ kind, namespace, name, resourceVersion }: Resource, patch: Patch): Promise<void> {
    const path = pathOfKind(kind, namespace, name) + ('status' in patch ? '/status' : '');
    const body = { ...patch, metadata: { ...('metadata' in patch && patch.metadata), resourceVersion } };
    const object = await this.#client.request('PATCH', path, { body, contentType: MERGE_PATCH });
    // Only the informer that holds this uid takes it in.
    for (const informer of [this.centers, ...this.#recordInformers]) informer.observe(object);
  }

  #informerOf(kind: RecordKind, namespace: string | undefined): Informer<RecordResource> {
    const { shard, watchTimeoutMs, log } = this.#options;
    return new Informer<RecordResource>(this.#client, {
      path: pathOfKind(kind, namespace),
      query: { labelSelector: shard.selector },
      watchTimeoutMs,
      log,
      digest: (object: KubeObject, previous) => digestRecordResource(kind, object, previous),
      onChange: (current, previous) => {
        const id = (current ?? previous)?.claimant.name ?? '';
        if (current) this.records.set(id, current);
        else this.records.delete(id);
        this.listener?.onRecord(id, current, previous);
      },
    });
  }
}

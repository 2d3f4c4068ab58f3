import { type Kind, RECORD_KINDS } from '../api/kinds.js';
import type { MetadataCenterStatus } from '../api/status.js';
import { type KubeClient, MERGE_PATCH } from '../kube/client.js';
import { type Cached, Informer } from '../kube/informer.js';
import { parseSelector } from '../kube/label-selector.js';
import { pathOf } from '../kube/objects.js';
import { InputError } from '../support/errors.js';
import type { Logger } from '../support/log.js';
import { until } from '../support/timing.js';
import { RecordWatch } from './record-watch.js';
import type { RecordResource } from './records/resource.js';
import { type Patch, pathOfKind, type Resource, resourceOf } from './resource.js';

/** How long a watch that is slow or failing keeps the others waiting, when the process or a term begins. */
const PATIENCE_MS = 15_000;
const LOOK_EVERY_MS = 10;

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
  /** Follows `onRecord` when the watch saw the resource go. */
  readonly onRecordDeleted: (last: RecordResource) => void;
  /** A MetadataCenter or a Secret has changed, or whether they can be watched. */
  readonly onCenters: () => void;
  /** Withheld resources have appeared, and removals no longer wait. Every claim must be set when this returns. */
  readonly onCaughtUp: () => void;
}

export interface Watch {
  readonly kind: Kind | 'Secret';
  readonly namespace: string | undefined;
  readonly informer: Pick<Informer<Cached>, 'run' | 'health' | 'brokenForMs'>;
}

/** The operator's view of the cluster. Standbys keep it too, which is what makes them warm. */
export class Caches {
  /** By the claimant's name. */
  readonly records = new Map<string, RecordResource>();
  /** All of them, so that another shard's center is not taken for a deleted one. */
  readonly centers: Informer<CenterResource>;
  readonly isOwn: (center: CenterResource) => boolean;
  readonly shard: Shard;
  readonly recordWatches: readonly RecordWatch[];
  readonly watches: readonly Watch[];
  listener: CacheListener | undefined;

  readonly #client: KubeClient;
  readonly #options: CacheOptions;
  readonly #secrets: Informer<Secret>;

  constructor(client: KubeClient, options: CacheOptions) {
    this.#client = client;
    this.#options = options;
    const { shard, operatorNamespace, watchTimeoutMs, log } = options;
    const selects = parseSelector(shard.centerSelector ?? '');
    if (!selects) throw new InputError('--center-selector is not a label selector; write one such as region=east');
    this.isOwn = ({ labels = {} }) => selects(labels);
    this.shard = shard;
    const onCenters = (): void => this.listener?.onCenters();
    const shared = { watchTimeoutMs, log, onChange: onCenters, onHealth: onCenters };
    this.centers = new Informer<CenterResource>(client, {
      ...shared,
      path: pathOfKind('MetadataCenter'),
      digest: (object) => ({ ...resourceOf<MetadataCenterStatus>(object), kind: 'MetadataCenter', spec: object.spec }),
    });
    this.#secrets = new Informer<Secret>(client, {
      ...shared,
      path: pathOf({ apiVersion: 'v1', plural: 'secrets' }, operatorNamespace),
      query: { fieldSelector: 'type!=helm.sh/release.v1' },
      digest: ({ metadata: { uid, resourceVersion }, data = {} }) => ({ uid, resourceVersion, data }),
    });
    const namespaces = shard.namespaces.length > 0 ? shard.namespaces : [undefined];
    const forRecords = {
      query: { labelSelector: shard.selector },
      watchTimeoutMs,
      log,
      onChange: this.#onRecord,
      onDeleted: (last: RecordResource) => this.listener?.onRecordDeleted(last),
    };
    this.recordWatches = RECORD_KINDS.flatMap((kind) =>
      namespaces.map((namespace) => new RecordWatch(client, kind, namespace, forRecords)),
    );
    this.watches = [
      { kind: 'MetadataCenter', namespace: undefined, informer: this.centers },
      { kind: 'Secret', namespace: operatorNamespace, informer: this.#secrets },
      ...this.recordWatches,
    ];
  }

  /** False while a resource and its claims may be missing from the cache. */
  get isComplete(): boolean {
    return this.centers.health === 'working' && !this.recordWatches.some(({ isBlind }) => isBlind);
  }

  /** False while a Secret that is not in the cache may still exist. */
  get knowsSecrets(): boolean {
    return this.#secrets.health === 'working';
  }

  /** Resolves once every watch works, but waits for none that the server refuses, and for no other for long. */
  settle(signal: AbortSignal): Promise<void> {
    return patiently(
      () => this.watches.every(({ informer }) => informer.health === 'working' || isRefused(informer)),
      signal,
    );
  }

  /**
   * For a new leader, whose cache may lack what the last one wrote: acting on it would undo that. The resources of a
   * watch that cannot catch up now are withheld until it has, within the term.
   */
  async catchUp(term: AbortSignal): Promise<void> {
    const behind = new Set([this.#secrets, ...this.recordWatches.map(({ informer }) => informer)]);
    for (const informer of behind) {
      void informer.catchUp(term).then(() => {
        if (term.aborted) return;
        behind.delete(informer);
        this.recordWatches.find((watch) => watch.informer === informer)?.setWithheld(false);
        this.listener?.onCaughtUp();
      });
    }
    await this.centers.catchUp(term);
    await patiently(() => [...behind].every(isRefused), term);
    for (const watch of this.recordWatches) watch.setWithheld(behind.has(watch.informer));
  }

  secret(name: string): SecretData | undefined {
    const secret = this.#secrets.get(name, this.#options.operatorNamespace);
    const decode = ([key, value]: [string, string]): [string, string] => [key, Buffer.from(value, 'base64').toString()];
    return secret && Object.fromEntries(Object.entries(secret.data).map(decode));
  }

  /** Applies only to the very version that the patch was made from, and shows in the cache when it resolves. */
  async patch({ kind, namespace, name, resourceVersion }: Resource, patch: Patch): Promise<void> {
    const path = pathOfKind(kind, namespace, name) + ('status' in patch ? '/status' : '');
    const metadata = { resourceVersion, ...('metadata' in patch && patch.metadata) };
    const body = 'status' in patch ? { metadata, status: patch.status } : { metadata };
    const object = await this.#client.request('PATCH', path, { body, contentType: MERGE_PATCH });
    // Only the informer that holds this uid takes it in.
    for (const informer of [this.centers, ...this.recordWatches.map(({ informer }) => informer)])
      informer.observe(object);
  }

  readonly #onRecord = (current: RecordResource | undefined, previous: RecordResource | undefined): void => {
    const id = (current ?? previous)?.claimant.name ?? '';
    if (current) this.records.set(id, current);
    else this.records.delete(id);
    this.listener?.onRecord(id, current, previous);
  };
}

/** The server refuses the watch, or lacks what it is for. Neither waiting nor a restart changes that. */
export function isRefused({ health }: Watch['informer']): boolean {
  return health === 'forbidden' || health === 'absent';
}

function patiently(check: () => boolean, signal: AbortSignal): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  return until(() => check() || performance.now() > deadline, LOOK_EVERY_MS, signal);
}

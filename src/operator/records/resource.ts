import { isDeepStrictEqual } from 'node:util';
import { ANNOTATIONS, FINALIZER } from '../../api/group.js';
import type { RecordKind } from '../../api/kinds.js';
import { type Policy, policySchema } from '../../api/policy.js';
import type { RecordStatus } from '../../api/status.js';
import type { RecordId } from '../../dubbo/identity.js';
import { isOlder, type KubeObject } from '../../kube/objects.js';
import { type Declaration, declare } from '../../manifests/declaration.js';
import { messageOf } from '../../support/errors.js';
import { sameJson } from '../../support/json.js';
import { parseDuration } from '../../support/timing.js';
import type { Claimant } from '../../sync/claim.js';
import { type Resource, resourceOf } from '../resource.js';
import { type Ledger, mergeLedgers } from './ledger.js';
import { compact, expand, parseAnnotation } from './ledger-format.js';

/** A spec reduced to what it asks for. The policy outlasts an invalid spec, since it decides what a deletion does. */
interface Intent {
  readonly policy: Policy;
  readonly declaration?: Declaration;
  readonly invalid?: string;
}

/** What is cached of a resource of a record kind: a fraction of the object, with its record already rendered. */
export interface RecordResource extends Resource<RecordStatus> {
  readonly kind: RecordKind;
  readonly namespace: string;
  /** It lacks its ledger when `ledger` was read from there. `storedStatusOf` gives it whole. */
  readonly status: RecordStatus;
  /** Its `name` is the resource's unique name in queues, logs and messages. */
  readonly claimant: Claimant;
  readonly intent: Intent;
  readonly deleting: boolean;
  readonly finalizers: readonly string[];
  readonly force: boolean;
  /** How long after its deletion its records stay. */
  readonly removalDelayMs: number;
  readonly ledger: Ledger;
  /** Where `ledger` was read from. Once the status has one, the annotation no longer counts. */
  readonly ledgerIn: 'status' | 'annotation' | 'nowhere';
  /** The size of the ledger annotation, and the room that the API server's limit leaves for it. */
  readonly annotationBytes: { readonly used: number; readonly available: number };
}

const MAX_ANNOTATIONS_BYTES = 256 * 1024;
const GITOPS_REMOVAL_DELAY_MS = 30_000;

const OUR_FINALIZER_ALONE = [FINALIZER];
const CAUTIOUS: Policy = { deletionPolicy: 'Retain', driftPolicy: 'Report', suspend: false };

export function digestRecordResource(
  kind: RecordKind,
  object: KubeObject,
  previous?: RecordResource,
  source: 'list' | 'event' = 'list',
): RecordResource {
  const { namespace = '', name, generation, creationTimestamp, deletionTimestamp, annotations } = object.metadata;
  const isSameSpec = previous && previous.generation === generation && source === 'event';
  const intent = isSameSpec ? previous.intent : intentOf(kind, object.spec);
  const { ledger, ledgerIn } =
    previous && hasGoneBack(object, intent, previous)
      ? ledgerAfterRestore(object, previous)
      : ledgerOf(object, previous, intent.declaration?.record.id);
  const common = resourceOf<RecordStatus>(object);
  return {
    kind,
    namespace,
    claimant:
      previous?.ledger.firstSeen === ledger.firstSeen
        ? previous.claimant
        : { name: `${kind} ${namespace}/${name}`, seniority: [Date.parse(creationTimestamp), ledger.firstSeen] },
    intent,
    deleting: deletionTimestamp !== undefined,
    finalizers: finalizersOf(object),
    force: annotations?.[ANNOTATIONS.forceRemoval] === 'true',
    ledger,
    ledgerIn,
    annotationBytes: annotationBytesOf(annotations),
    removalDelayMs: removalDelayOf(object),
    // Not first, since V8 gives each object that starts with a spread a shape of its own, which is slow and large.
    ...common,
    status: ledgerIn === 'status' ? { ...common.status, ledger: undefined } : common.status,
  };
}

/** The status as the API server holds it, to compare with the one that is wanted. */
export function storedStatusOf({ status, ledger, ledgerIn }: RecordResource): RecordStatus {
  return ledgerIn === 'status' ? { ...status, ledger: compact(ledger) } : status;
}

/** The list that nearly every resource has is shared. */
function finalizersOf({ metadata: { finalizers = [] } }: KubeObject): readonly string[] {
  return sameJson(finalizers, OUR_FINALIZER_ALONE) ? OUR_FINALIZER_ALONE : finalizers;
}

function intentOf(kind: RecordKind, spec: unknown): Intent {
  try {
    const declaration = declare(kind, spec);
    return { policy: declaration.policy, declaration };
  } catch (error) {
    return { policy: policySchema.safeParse(spec).data ?? CAUTIOUS, invalid: messageOf(error) };
  }
}

/** Only a restore of etcd lowers a version or a generation, or gives one generation two specs. */
function hasGoneBack({ metadata }: KubeObject, intent: Intent, previous: RecordResource): boolean {
  const { resourceVersion, generation = 0 } = metadata;
  if (isOlder(resourceVersion, previous.resourceVersion) || generation < previous.generation) return true;
  return generation === previous.generation && !isDeepStrictEqual(intent, previous.intent);
}

/** The store still holds what was written since the backup, and only our memory lists it. */
function ledgerAfterRestore(object: KubeObject, previous: RecordResource): Pick<RecordResource, 'ledger' | 'ledgerIn'> {
  return { ledger: mergeLedgers(ledgerOf(object, undefined).ledger, previous.ledger), ledgerIn: 'nowhere' };
}

function ledgerOf(
  object: KubeObject,
  previous: RecordResource | undefined,
  own?: RecordId,
): Pick<RecordResource, 'ledger' | 'ledgerIn'> {
  const { annotations, uid, resourceVersion } = object.metadata;
  const status = object.status as RecordStatus | undefined;
  if (previous && status?.ledger && sameJson(storedStatusOf(previous).ledger, status.ledger)) return previous;
  const confirmed = status?.ledger && expand(status.ledger, own);
  if (confirmed) return { ledger: confirmed, ledgerIn: 'status' };

  const intended = parseAnnotation(annotations?.[ANNOTATIONS.ledger] ?? '', uid);
  if (intended) {
    const storedIn = (center: string): string | undefined =>
      status?.centers?.find(({ name }) => name === center)?.storedIn;
    const pages = intended.pages.map((page) => ({ ...page, place: page.place ?? storedIn(page.center) }));
    return { ledger: { firstSeen: intended.firstSeen, pages }, ledgerIn: 'annotation' };
  }
  // `kubectl replace` drops annotations; what we remember is then written back.
  return { ledger: previous?.ledger ?? { firstSeen: Number(resourceVersion), pages: [] }, ledgerIn: 'nowhere' };
}

function annotationBytesOf(annotations: Readonly<Record<string, string>> = {}): RecordResource['annotationBytes'] {
  const { [ANNOTATIONS.ledger]: own = '', ...others } = annotations;
  const taken = [ANNOTATIONS.ledger, ...Object.entries(others).flat()].reduce(
    (sum, text) => sum + Buffer.byteLength(text),
    0,
  );
  return { used: Buffer.byteLength(own), available: MAX_ANNOTATIONS_BYTES - taken };
}

/** Argo CD prunes before it creates, and Flux prunes a center among its records. A delay lets such a sync finish first. */
function removalDelayOf({ metadata: { annotations = {}, labels = {} } }: KubeObject): number {
  const stated = annotations[ANNOTATIONS.removalDelay];
  const isFromGit = 'argocd.argoproj.io/tracking-id' in annotations || 'kustomize.toolkit.fluxcd.io/name' in labels;
  if (stated === undefined) return isFromGit ? GITOPS_REMOVAL_DELAY_MS : 0;
  // Whoever misspelt it wanted a delay.
  return parseDuration(stated) ?? GITOPS_REMOVAL_DELAY_MS;
}

export function hasFinalizer(resource: RecordResource): boolean {
  return resource.finalizers.includes(FINALIZER);
}

/** Whether the resource's policy lets the operator change a store at all. */
export function mayWrite({ intent: { policy } }: RecordResource): boolean {
  return !policy.suspend && policy.driftPolicy === 'Correct';
}

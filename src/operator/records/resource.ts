import { ANNOTATIONS, FINALIZER } from '../../api/group.js';
import type { RecordKind } from '../../api/kinds.js';
import { type Policy, policySchema } from '../../api/policy.js';
import type { RecordStatus } from '../../api/status.js';
import type { KubeObject } from '../../kube/objects.js';
import { type Declaration, declare } from '../../manifests/declaration.js';
import { messageOf } from '../../support/errors.js';
import type { Claimant } from '../../sync/claim.js';
import { type Resource, resourceOf } from '../resource.js';
import { type Ledger, parseLedger } from './ledger.js';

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
  /** Its `name` is the resource's unique name in queues, logs and messages. */
  readonly claimant: Claimant;
  readonly intent: Intent;
  readonly deleting: boolean;
  readonly finalizers: readonly string[];
  readonly force: boolean;
  readonly ledger: Ledger;
  /** The annotation that holds `ledger`; undefined when there is none, or only our memory of one. */
  readonly ledgerText: string | undefined;
}

const CAUTIOUS: Policy = { deletionPolicy: 'Retain', driftPolicy: 'Report', suspend: false };

export function digestRecordResource(kind: RecordKind, object: KubeObject, previous?: RecordResource): RecordResource {
  const {
    namespace = '',
    name,
    generation,
    creationTimestamp,
    deletionTimestamp,
    finalizers = [],
    annotations,
  } = object.metadata;
  const { ledger, ledgerText } = ledgerOf(object, previous);
  return {
    kind,
    namespace,
    claimant: { name: `${kind} ${namespace}/${name}`, seniority: [Date.parse(creationTimestamp), ledger.firstSeen] },
    intent: previous && previous.generation === generation ? previous.intent : intentOf(kind, object.spec),
    deleting: deletionTimestamp !== undefined,
    finalizers,
    force: annotations?.[ANNOTATIONS.forceRemoval] === 'true',
    ledger,
    ledgerText,
    // Last, since V8 gives each object that starts with a spread a shape of its own, which is slow and large.
    ...resourceOf<RecordStatus>(object),
  };
}

function intentOf(kind: RecordKind, spec: unknown): Intent {
  try {
    const declaration = declare(kind, spec);
    return { policy: declaration.policy, declaration };
  } catch (error) {
    return { policy: policySchema.safeParse(spec).data ?? CAUTIOUS, invalid: messageOf(error) };
  }
}

function ledgerOf(
  { metadata }: KubeObject,
  previous: RecordResource | undefined,
): Pick<RecordResource, 'ledger' | 'ledgerText'> {
  const text = metadata.annotations?.[ANNOTATIONS.ledger];
  if (previous && previous.ledgerText === text) return previous;
  const ledger = text === undefined ? undefined : parseLedger(text, metadata.uid);
  if (ledger) return { ledger, ledgerText: text };
  // `kubectl replace` drops annotations; what we remember is then written back.
  return {
    ledger: previous?.ledger ?? { firstSeen: Number(metadata.resourceVersion), pages: [] },
    ledgerText: undefined,
  };
}

export function hasFinalizer(resource: RecordResource): boolean {
  return resource.finalizers.includes(FINALIZER);
}

/** Whether the resource's policy lets the operator change a store at all. */
export function mayWrite({ intent: { policy } }: RecordResource): boolean {
  return !policy.suspend && policy.driftPolicy === 'Correct';
}

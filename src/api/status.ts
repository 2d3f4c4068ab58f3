import * as z from 'zod';
import { ledgerStatus } from './ledger.js';

export const MAX_MESSAGE_LENGTH = 2048;
export const MAX_HELD = 50;
export const MAX_HELD_INSTANCES = 10;

const name = z.string().max(255);
const key = z.string().max(4096);
const message = z.string().max(MAX_MESSAGE_LENGTH);
const generation = z.number().meta({ type: 'integer', format: 'int64' });

function conditionOf<const Type extends string>(types: readonly [Type, ...Type[]], meaning: string) {
  return z.object({
    type: z.enum(types).describe(meaning),
    status: z.enum(['True', 'False', 'Unknown']).describe('Whether the condition holds.'),
    reason: name.describe('The cause, in one word.'),
    message: message.describe('The cause and the fix.'),
    observedGeneration: generation.describe('The generation that the condition speaks of.'),
    lastTransitionTime: z.string().max(64).meta({ format: 'date-time' }).describe('When `status` last changed.'),
  });
}

const KSTATUS = ['Ready', 'Reconciling', 'Stalled'] as const;
const BY_TYPE = { 'x-kubernetes-list-type': 'map', 'x-kubernetes-list-map-keys': ['type'] };

const condition = conditionOf(KSTATUS, '`Ready` is always there; the other two only while true.');
const centerCondition = conditionOf(
  [...KSTATUS, 'Populated'],
  '`Reconciling` and `Stalled` are there only while true.',
);

const shardName = z.string().max(317).describe("The namespace and name of the shard's Lease.");

const servingShard = z.object({
  name: shardName,
  namespaces: z.array(name).max(65_536).optional().describe('Its `--namespace`. When absent: all.'),
  selector: z.string().max(65_536).optional().describe('Its `--selector`.'),
});

const sharedFields = {
  observedGeneration: generation.describe('The generation that this status speaks of; -1 before the first.'),
  conditions: z
    .array(condition)
    .max(3)
    .meta(BY_TYPE)
    .optional()
    .describe('`Reconciling`: the operator is waiting or retrying. `Stalled`: it takes a change to go on.'),
  lastHandledReconcileAt: z
    .string()
    .max(255)
    .optional()
    .describe('The value of the `metadata.dubbo.io/reconcile-at` annotation that was last acted on.'),
};

const centerStatus = z.object({
  name: name.describe('The name of the MetadataCenter.'),
  key: key.optional().describe("The record's exact key there."),
  state: name.describe('`Synced`, or the reason why not.'),
  message: message.optional().describe('The cause and the mend, when not synced.'),
  storedIn: name
    .optional()
    .describe(
      'A fingerprint of the server in which the key was seen to hold the record. There, any other value is damage to repair.',
    ),
});

const held = z.object({
  center: name.describe('The name of the MetadataCenter.'),
  key: key.describe('The key of the record.'),
  subject: name.describe('The revision, or the name in the mapping.'),
  reason: name.describe(
    '`InUse`, `RecentlyInUse` during the grace period, or why that cannot be known: `RegistryUnreachable` or `WatchBroken`.',
  ),
  message: message.describe('Why it is held.'),
  instances: z.array(name).max(MAX_HELD_INSTANCES).describe('The first of the live instances that need it.'),
});

export const recordStatus = z.object({
  ...sharedFields,
  centers: z
    .array(centerStatus)
    .max(256)
    .meta({ 'x-kubernetes-list-type': 'map', 'x-kubernetes-list-map-keys': ['name'] })
    .optional()
    .describe('The state of the record in each center.'),
  held: z
    .array(held)
    .max(MAX_HELD)
    .optional()
    .describe('What is due for removal but still in use. It goes when its instances do.'),
  ledger: ledgerStatus.optional().describe('Every record that the resource may have written. For the operator only.'),
});

export const appMetadataStatus = recordStatus.extend({
  revision: name.optional().describe('The revision of this generation, as given or computed.'),
});

export const metadataCenterStatus = z.object({
  ...sharedFields,
  conditions: z
    .array(centerCondition)
    .max(4)
    .meta(BY_TYPE)
    .optional()
    .describe('`Ready`: the center answers. `Populated`: every record that is meant for it has been verified there.'),
  unpopulatedShards: z
    .array(
      z.object({
        name: shardName,
        message: message.describe('What the shard waits for.'),
      }),
    )
    .max(256)
    .optional()
    .describe('The operators that keep `Populated` false. Each adds and removes itself.'),
  shards: z
    .array(servingShard)
    .max(256)
    .optional()
    .describe('The operators whose `--center-selector` selects the center, and the resources that each looks after.'),
});

export type Condition<Type = z.output<typeof condition>['type']> = Omit<z.output<typeof condition>, 'type'> & {
  type: Type;
};
export type CenterStatus = z.output<typeof centerStatus>;
export type ServingShard = z.output<typeof servingShard>;
export type HeldStatus = z.output<typeof held>;
export type RecordStatus = z.output<typeof appMetadataStatus>;
export type MetadataCenterStatus = z.output<typeof metadataCenterStatus>;

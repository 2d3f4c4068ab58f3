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
    status: z.enum(['True', 'False', 'Unknown']).describe('Whether the condition is true.'),
    reason: name.describe('The cause, in one word.'),
    message: message.describe('The cause and the fix.'),
    observedGeneration: generation.describe('The generation that the condition describes.'),
    lastTransitionTime: z.string().max(64).meta({ format: 'date-time' }).describe('When `status` last changed.'),
  });
}

const KSTATUS = ['Ready', 'Reconciling', 'Stalled'] as const;
const BY_TYPE = { 'x-kubernetes-list-type': 'map', 'x-kubernetes-list-map-keys': ['type'] };

const condition = conditionOf(KSTATUS, '`Ready` is always listed. The others are listed only while true.');
const centerCondition = conditionOf(
  [...KSTATUS, 'Populated'],
  '`Reconciling` and `Stalled` are listed only while true.',
);

const shardName = z.string().max(317).describe("The namespace and name of the shard's Lease.");

const servingShard = z.object({
  name: shardName,
  namespaces: z.array(name).max(65_536).optional().describe("The shard's `--namespace`. If omitted: all namespaces."),
  selector: z.string().max(65_536).optional().describe("The shard's `--selector`."),
});

const sharedFields = {
  observedGeneration: generation.describe('The generation that this status describes, or -1 before the first sync.'),
  conditions: z
    .array(condition)
    .max(3)
    .meta(BY_TYPE)
    .optional()
    .describe('`Ready`. While that is false, also `Reconciling` (waiting or retrying) or `Stalled` (needs a fix).'),
  lastHandledReconcileAt: z
    .string()
    .max(255)
    .optional()
    .describe('The last `metadata.dubbo.io/reconcile-at` value that the operator handled.'),
};

const centerStatus = z.object({
  name: name.describe('The name of the MetadataCenter.'),
  key: key.optional().describe("The record's key in that center."),
  state: name.describe('`Synced`, or the reason why the record is not synced.'),
  message: message.optional().describe('The cause and the fix, if not synced.'),
  storedIn: name
    .optional()
    .describe('A hash that identifies the server where the record was stored. For the operator only.'),
});

const held = z.object({
  center: name.describe('The name of the MetadataCenter.'),
  key: key.describe('The key of the record.'),
  subject: name.describe('The revision, or the name in the mapping.'),
  reason: name.describe('`InUse`, `RecentlyInUse`, `RegistryUnreachable` or `WatchBroken`.'),
  message: message.describe('Why the removal waits.'),
  instances: z.array(name).max(MAX_HELD_INSTANCES).describe('Some running instances that need the record.'),
});

export const recordStatus = z.object({
  ...sharedFields,
  centers: z
    .array(centerStatus)
    .max(256)
    .meta({ 'x-kubernetes-list-type': 'map', 'x-kubernetes-list-map-keys': ['name'] })
    .optional()
    .describe('The state of the record in each center.'),
  held: z.array(held).max(MAX_HELD).optional().describe('Removals that wait, because the record may still be in use.'),
  ledger: ledgerStatus.optional().describe('Every record that the resource may have written. For the operator only.'),
});

export const appMetadataStatus = recordStatus.extend({
  revision: name.optional().describe('The current revision, from the spec or computed.'),
});

export const metadataCenterStatus = z.object({
  ...sharedFields,
  conditions: z
    .array(centerCondition)
    .max(4)
    .meta(BY_TYPE)
    .optional()
    .describe(
      '`Ready`: the operator can use the center. `Populated`: the center has every record that it should have.',
    ),
  unpopulatedShards: z
    .array(
      z.object({
        name: shardName,
        message: message.describe('What the shard waits for.'),
      }),
    )
    .max(256)
    .optional()
    .describe('The shards whose records are not all checked yet. They keep `Populated` false.'),
  shards: z
    .array(servingShard)
    .max(256)
    .optional()
    .describe('The shards whose `--center-selector` selects this center, and the resources that each shard manages.'),
});

export type Condition<Type = z.output<typeof condition>['type']> = Omit<z.output<typeof condition>, 'type'> & {
  type: Type;
};
export type CenterStatus = z.output<typeof centerStatus>;
export type ServingShard = z.output<typeof servingShard>;
export type HeldStatus = z.output<typeof held>;
export type RecordStatus = z.output<typeof appMetadataStatus>;
export type MetadataCenterStatus = z.output<typeof metadataCenterStatus>;

import * as z from 'zod';
import { parseDuration } from '../support/timing.js';
import { objectName, parameters, type Rule, setOf, withRules } from './fields.js';

const HOLDS_PASSWORD = '://.*:.*@|[?&;][^=&;]*([Pp]assword|[Ss]ecret-?[Kk]ey)=';
const URL = '[A-Za-z][A-Za-z0-9+.-]*://[!-~]+';

const address = z.string().max(2048);

/** The rules sit on the enclosing object: the API server quotes a string that it refuses, password and all. */
function withAddressRules<Schema extends z.ZodType<{ address: string }>>(schema: Schema, shape: string): Schema {
  const rule = (pattern: string, expected: boolean, message: string): Rule<{ address: string }> => ({
    cel: `${expected ? '' : '!'}self.address.matches('${pattern}')`,
    holds: (spec) => new RegExp(pattern).test(spec.address) === expected,
    field: 'address',
    message,
  });
  return withRules(
    schema,
    rule(`^(${shape})$`, true, 'must look like zookeeper://host:2181'),
    rule(HOLDS_PASSWORD, false, 'must not hold a password; put it in a Secret and name that in credentialsSecretRef'),
  );
}

function duration(shortest: string): z.ZodString {
  const longest = '168h';
  const ms = (text: string): number => parseDuration(text) ?? 0;
  const text = z
    .string()
    .max(32)
    .regex(/^([0-9]{1,6}(ms|s|m|h))+$/, 'must be a duration such as 500ms, 3s or 1h30m');
  return withRules(text, {
    cel: `duration(self) >= duration('${shortest}') && duration(self) <= duration('${longest}')`,
    holds: (value) => ms(value) >= ms(shortest) && ms(value) <= ms(longest),
    message: `must be between ${shortest} and ${longest}`,
  });
}

const group = z
  .string()
  .max(128)
  .regex(/^[A-Za-z0-9._:/-]+$/, 'must be letters, digits and any of . _ : / -');

const secretRef = z.strictObject({
  name: objectName.describe("The name of a Secret in the operator's own namespace."),
});

const globs = setOf(z.string().min(1).max(255), 256);

const accessRule = z.strictObject({
  namespaces: globs.describe('The allowed Kubernetes namespaces. `*` matches any characters.'),
  applications: globs.optional().describe('The allowed application names. `*` works here too. Default: all.'),
  interfaces: globs.optional().describe('The allowed interface names. `*` works here too. Default: all.'),
});

const registryFields = z.strictObject({
  address: address.describe(
    'A `zookeeper://` or `nacos://` address, or `N/A` to remove records without checking a registry.',
  ),
  group: group.optional().describe('Like `dubbo.registry.group`.'),
  parameters: parameters.optional().describe('Like `dubbo.registry.parameters`.'),
  credentialsSecretRef: secretRef.optional().describe("The registry's Secret, with keys like the center's."),
});

const furtherRegistryFields = registryFields.extend({
  address: address.describe('A `zookeeper://` or `nacos://` address.'),
});

const centerFields = z.strictObject({
  address: address.describe(
    "The address in Dubbo's syntax, such as `zookeeper://zk-0:2181?backup=zk-1:2181`. The scheme is `zookeeper`, `redis`, `rediss`, `nacos` or one from a plug-in.",
  ),
  default: z
    .boolean()
    .default(false)
    .describe('If true, this center receives the records of resources that list no `centers`.'),
  group: group.optional().describe("Like `dubbo.metadata-report.group`. Default: the address's `group`, or `dubbo`."),
  parameters: parameters
    .optional()
    .describe(
      "Like `dubbo.metadata-report.parameters`, for example Nacos's `namespace`. They override the address's parameters.",
    ),
  credentialsSecretRef: secretRef
    .optional()
    .describe(
      "A Secret with the keys `username` and `password`. It may also contain `ca.crt`, `tls.crt`, `tls.key` and secret parameters, such as `sentinel-password` or Nacos's `accessKey` and `secretKey`. Changes take effect immediately.",
    ),
  retryTimes: z
    .int()
    .min(0)
    .max(1_000_000)
    .default(100)
    .describe(
      'How many times a failed write is retried before the resource shows `Stalled`. A stalled resource still recovers automatically.',
    ),
  retryPeriod: duration('10ms')
    .default('3s')
    .describe('The time between retries, and between checks of a removal that waits.'),
  cycleReport: z
    .boolean()
    .default(true)
    .describe(
      'Checks every record each `cyclePeriod`, in case the store did not report a change. Correct records are not rewritten.',
    ),
  cyclePeriod: duration('100ms').default('10m').describe('The time between the checks of `cycleReport`.'),
  access: z
    .array(accessRule)
    .max(256)
    .optional()
    .describe(
      'Who may use this center. A single rule must allow the namespace, the application and the interface. Default: everyone. An empty list allows nobody.',
    ),
  registry: withAddressRules(registryFields, `N/A|${URL}`)
    .optional()
    .describe(
      "Dubbo's registry. The operator only reads it, to avoid removing records that are in use. Default: the center's own server, if that is ZooKeeper or Nacos.",
    ),
  registries: z
    .array(withAddressRules(furtherRegistryFields, URL))
    .max(32)
    .optional()
    .describe(
      'More registries to check, in addition to `registry` or its default. Each has the fields of `registry`, but cannot be `N/A`.',
    ),
  // With a default here, the API server would add the field to every spec, and an operator that is older would refuse it.
  removalGracePeriod: duration('0s')
    .optional()
    .describe('How long a removal waits after the revision or mapping name was last seen in use. Default: 60s.'),
});

export const metadataCenterSpec = withAddressRules(centerFields, URL).describe(
  'Where the center is, and how to sync to it.',
);

/** Who a center is for. It can be read even from a spec that is wrong elsewhere. */
export const centerAudience = centerFields.pick({ default: true, access: true }).strip();

export type MetadataCenterSpec = z.output<typeof metadataCenterSpec>;
export type AccessRule = z.output<typeof accessRule>;

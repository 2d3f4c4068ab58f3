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
  namespaces: globs.describe('The namespaces that this rule lets in. `*` stands for any run of characters.'),
  applications: globs.optional().describe('The application names that they may use, as globs. When absent: any.'),
  interfaces: globs.optional().describe('The interface names that they may use, as globs. When absent: any.'),
});

const registryFields = z.strictObject({
  address: address.describe(
    "The registry's `zookeeper://` or `nacos://` address, or `N/A` to remove records without asking one.",
  ),
  group: group.optional().describe('As `dubbo.registry.group`.'),
  parameters: parameters.optional().describe('As `dubbo.registry.parameters`.'),
  credentialsSecretRef: secretRef.optional().describe("The registry's credentials, in the form of the center's."),
});

const furtherRegistryFields = registryFields.extend({
  address: address.describe("The registry's `zookeeper://` or `nacos://` address."),
});

const centerFields = z.strictObject({
  address: address.describe(
    "In Dubbo's syntax, such as `zookeeper://zk-0:2181?backup=zk-1:2181`. The scheme is `zookeeper`, `redis`, `rediss`, `nacos` or a plug-in's.",
  ),
  default: z.boolean().default(false).describe('Resources that name no center go to every default center.'),
  group: group.optional().describe("As `dubbo.metadata-report.group`. Default: the address's `group`, or `dubbo`."),
  parameters: parameters
    .optional()
    .describe(
      "As `dubbo.metadata-report.parameters`, such as Nacos's `namespace`. They override those in the address.",
    ),
  credentialsSecretRef: secretRef
    .optional()
    .describe(
      "A Secret with the keys `username` and `password`. It may also hold `ca.crt`, `tls.crt`, `tls.key` and secret parameters such as `sentinel-password` or Nacos's `accessKey` and `secretKey`. A change to it takes effect at once.",
    ),
  retryTimes: z
    .int()
    .min(0)
    .max(1_000_000)
    .default(100)
    .describe('How often a failed write is retried before its resource is Stalled. It still resumes by itself.'),
  retryPeriod: duration('10ms').default('3s').describe('The time between retries, and between looks at what is held.'),
  cycleReport: z
    .boolean()
    .default(true)
    .describe(
      'Verifies every record each `cyclePeriod`, in case a change went unannounced. Unchanged records are not rewritten.',
    ),
  cyclePeriod: duration('100ms').default('10m').describe('The time between cycles.'),
  access: z
    .array(accessRule)
    .max(256)
    .optional()
    .describe(
      'Who may use this center. One rule has to allow the namespace, the application and the interface together. When absent: anyone. When empty: nobody.',
    ),
  registry: withAddressRules(registryFields, `N/A|${URL}`)
    .optional()
    .describe(
      "Where instances register. It is only read, so that nothing in use is removed. Default: the center's own server, if that is ZooKeeper or Nacos.",
    ),
  registries: z
    .array(withAddressRules(furtherRegistryFields, URL))
    .max(32)
    .optional()
    .describe('Further registries, beside `registry` or its default. An instance in any of them counts.'),
  // With a default here, the API server would add the field to every spec, and an operator that is older would refuse it.
  removalGracePeriod: duration('0s')
    .optional()
    .describe(
      'How long a revision or a mapping name that was seen in use must stay unseen before it is removed. Default: 60s.',
    ),
});

export const metadataCenterSpec = withAddressRules(centerFields, URL).describe(
  'Where the center is, and how to sync to it.',
);

/** Who a center is for. It can be read even from a spec that is wrong elsewhere. */
export const centerAudience = centerFields.pick({ default: true, access: true }).strip();

export type MetadataCenterSpec = z.output<typeof metadataCenterSpec>;
export type AccessRule = z.output<typeof accessRule>;

import { z } from 'zod';
import { objectName } from '../../src/api/fields.js';
import { metadataCenterSpec } from '../../src/api/metadata-center.js';

const text = (preset: string, description: string) => z.string().default(preset).describe(description);
const flag = (preset: boolean, description: string) => z.boolean().default(preset).describe(description);
const strings = (description: string) => z.record(z.string(), z.string()).default({}).describe(description);
/** A piece of a Kubernetes object, which the API server checks. */
const object = (description: string, preset = {}) => z.looseObject({}).default(preset).describe(description);
const objects = (description: string) => z.array(z.looseObject({})).default([]).describe(description);
const section = (shape: z.ZodRawShape) => z.strictObject(shape).optional();

const { address, default: isDefault, ...centerFields } = metadataCenterSpec.shape;

// Helm quotes a value that fails a pattern, and an address may hold a password. So the templates check addresses.
const metadataReport = z.strictObject({
  address: text('', `${address.description} If empty, no MetadataCenter is created.`),
  default: isDefault.unwrap().optional().describe(`${isDefault.description} Default: true.`),
  ...Object.fromEntries(Object.entries(centerFields).map(([name, field]) => [name, leftToTheCrd(field)])),
});

function leftToTheCrd(field: z.ZodType) {
  if (!(field instanceof z.ZodDefault)) return field;
  return z.optional(field.unwrap()).describe(`${field.description} Default: ${field.parse(undefined)}.`);
}

/** The chart's values: the one source of values.yaml, values.schema.json and the chart's README. */
export const chartValues = z.strictObject({
  metadataReport: metadataReport.optional().describe('The spec of the MetadataCenter `default`.'),
  image: section({
    repository: text('dubbo-metadata-operator', 'The image that you built and pushed. No image is published.'),
    // Helm makes a number of `--set image.tag=1234567`, which may well be a commit.
    tag: z
      .union([z.string(), z.int().positive()])
      .default('')
      .describe("If empty: the chart's `appVersion`. Quote the tag in a values file, or `1.0` becomes 1."),
    digest: z
      .string()
      .regex(/^(sha256:[0-9a-f]{64})?$/)
      .default('')
      .describe('Replaces the tag.'),
    pullPolicy: z.enum(['Always', 'IfNotPresent', 'Never']).default('IfNotPresent').describe('When to pull the image.'),
  }),
  imagePullSecrets: objects('As in a pod spec: `[{name: registry-login}]`.'),
  replicaCount: z.int().min(0).default(2).describe('One replica is the leader. The others are standbys.'),
  logLevel: z.enum(['debug', 'info', 'warn', 'error']).default('info').describe('The lowest level to log.'),
  shard: section({
    namespaces: z.array(objectName).default([]).describe('Manage only these namespaces. If empty: all.'),
    selector: text('', 'Manage only resources with these labels, such as `tier=edge`.'),
    centerSelector: text('', 'Write only to MetadataCenters with these labels.'),
  }),
  plugins: section({
    configMap: text('', 'An existing ConfigMap to mount at `/plugins`.'),
    modules: z.array(z.string().min(1)).default([]).describe('Store plug-ins to load, such as `/plugins/etcd.mjs`.'),
  }),
  crds: section({
    enabled: flag(true, 'Install and upgrade the CRDs. Enable this in only one release per cluster.'),
    keep: flag(true, 'Keep the CRDs on uninstall. Deleting a CRD deletes every resource of its kind.'),
  }),
  rbac: section({
    create: flag(true, "Create the operator's roles and bindings."),
    namespaced: flag(true, 'With `shard.namespaces`, use a Role in each namespace instead of cluster-wide access.'),
    aggregate: flag(
      true,
      'Let the `view` role read all four kinds. Let `edit` and `admin` change all except MetadataCenters.',
    ),
  }),
  serviceAccount: section({
    create: flag(true, 'Create the ServiceAccount.'),
    name: text('', "If empty: the release's full name."),
    annotations: strings('Annotations for the ServiceAccount.'),
  }),
  resources: object("The container's requests and limits. The heap grows to 75% of the memory limit.", {
    requests: { cpu: '100m', memory: '128Mi' },
    limits: { memory: '512Mi' },
  }),
  ports: section({
    metrics: z.int().min(1024).max(65_535).default(8080).describe('Serves `/metrics`.'),
    probes: z.int().min(1024).max(65_535).default(8081).describe('Serves `/healthz` and `/readyz`.'),
  }),
  livenessProbe: object('The timing of the probe on `/healthz`.', {
    periodSeconds: 20,
    timeoutSeconds: 5,
    failureThreshold: 6,
  }),
  readinessProbe: object('The timing of the probe on `/readyz`.', { periodSeconds: 5, timeoutSeconds: 5 }),
  podSecurityContext: object("The image's user is 1000. Any other user also works.", {
    runAsNonRoot: true,
    seccompProfile: { type: 'RuntimeDefault' },
  }),
  securityContext: object("The container's security context.", {
    allowPrivilegeEscalation: false,
    readOnlyRootFilesystem: true,
    capabilities: { drop: ['ALL'] },
  }),
  nodeSelector: strings('As in a pod spec.'),
  tolerations: objects('As in a pod spec.'),
  affinity: object('As in a pod spec. If empty, replicas prefer different nodes.'),
  topologySpreadConstraints: objects('As in a pod spec.'),
  priorityClassName: text('', 'As in a pod spec.'),
  podDisruptionBudget: section({ enabled: flag(false, 'Let a node drain evict only one replica at a time.') }),
  networkPolicy: section({
    enabled: flag(false, 'Block all incoming traffic except metrics scrapes.'),
    metricsFrom: objects('The peers that may scrape metrics. If empty: anyone.'),
    egress: objects(
      'Egress rules. They must allow DNS, the API server, and every center and registry. If empty: no limit.',
    ),
  }),
  serviceMonitor: section({
    enabled: flag(false, "Create a ServiceMonitor. Needs the Prometheus operator's CRDs."),
    interval: text('30s', 'The time between scrapes.'),
    labels: strings('Labels that your Prometheus selects.'),
  }),
  prometheusRule: section({
    enabled: flag(false, "Create the alert rules. Needs the Prometheus operator's CRDs."),
    labels: strings('Labels that your Prometheus selects.'),
  }),
  dashboard: section({
    enabled: flag(false, 'Create a ConfigMap with the Grafana dashboard.'),
    labels: strings("Labels that Grafana's sidecar selects.").default({ grafana_dashboard: '1' }),
    annotations: strings('Annotations for the ConfigMap, for example to choose a folder.'),
  }),
  extraArgs: z.array(z.string()).default([]).describe('Extra flags, such as `--leader-elect-lease-duration=30s`.'),
  extraEnv: objects('Extra environment variables.'),
  extraVolumes: objects('Extra volumes.'),
  extraVolumeMounts: objects('Mounts for `extraVolumes`.'),
  extraContainers: objects('Sidecars, such as a proxy to a center.'),
  commonLabels: strings('Labels for every object.'),
  podLabels: strings('Labels for the pods.'),
  podAnnotations: strings('Annotations for the pods.'),
  nameOverride: text('', "Replaces the chart's name."),
  fullnameOverride: text('', 'The name of every object. If empty: the release and chart names.'),
  global: z.looseObject({}).optional().describe('Unused; Helm passes it to a subchart.'),
  enabled: z.boolean().optional().describe("Unused; for a parent chart's `condition`."),
});

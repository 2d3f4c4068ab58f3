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
  address: text('', `${address.description} When empty, no center is registered.`),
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
    repository: text('dubbo-metadata-operator', 'No image is published: name the one that you pushed.'),
    // Helm makes a number of `--set image.tag=1234567`, which may well be a commit.
    tag: z
      .union([z.string(), z.int().positive()])
      .default('')
      .describe("When empty: the chart's `appVersion`. Quote it in a values file, where `1.0` would become 1."),
    digest: z
      .string()
      .regex(/^(sha256:[0-9a-f]{64})?$/)
      .default('')
      .describe('Takes the place of the tag.'),
    pullPolicy: z.enum(['Always', 'IfNotPresent', 'Never']).default('IfNotPresent').describe('When to pull.'),
  }),
  imagePullSecrets: objects('As in a pod: `[{name: registry-login}]`.'),
  replicaCount: z.int().min(0).default(2).describe('One leads; the others are warm standbys.'),
  logLevel: z.enum(['debug', 'info', 'warn', 'error']).default('info').describe('The least level to log.'),
  shard: section({
    namespaces: z.array(objectName).default([]).describe('Look after these namespaces only. When empty: all.'),
    selector: text('', 'Look after the resources with these labels only, such as `tier=edge`.'),
    centerSelector: text('', 'Sync to the MetadataCenters with these labels only.'),
  }),
  plugins: section({
    configMap: text('', 'An existing ConfigMap to mount at `/plugins`.'),
    modules: z.array(z.string().min(1)).default([]).describe('Store plug-ins to load, such as `/plugins/etcd.mjs`.'),
  }),
  crds: section({
    enabled: flag(true, 'Install and upgrade the CRDs. Only one release in a cluster may.'),
    keep: flag(true, 'Leave the CRDs on uninstall. Deleting a CRD deletes every resource of its kind.'),
  }),
  rbac: section({
    create: flag(true, "Create the operator's roles and bindings."),
    namespaced: flag(true, 'With `shard.namespaces`, grant access by a Role in each instead of across the cluster.'),
    aggregate: flag(true, 'Let `view` read all four kinds, and `edit` and `admin` change all but MetadataCenters.'),
  }),
  serviceAccount: section({
    create: flag(true, 'Create the ServiceAccount.'),
    name: text('', "When empty: the release's full name."),
    annotations: strings('For the ServiceAccount.'),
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
  podSecurityContext: object('The image runs as user 1000, and as any other.', {
    runAsNonRoot: true,
    seccompProfile: { type: 'RuntimeDefault' },
  }),
  securityContext: object("The container's.", {
    allowPrivilegeEscalation: false,
    readOnlyRootFilesystem: true,
    capabilities: { drop: ['ALL'] },
  }),
  nodeSelector: strings('As in a pod.'),
  tolerations: objects('As in a pod.'),
  affinity: object('As in a pod. When empty, replicas prefer different nodes.'),
  topologySpreadConstraints: objects('As in a pod.'),
  priorityClassName: text('', 'As in a pod.'),
  podDisruptionBudget: section({ enabled: flag(false, 'Let a drain take one replica at a time.') }),
  networkPolicy: section({
    enabled: flag(false, 'Refuse all incoming traffic but scrapes.'),
    metricsFrom: objects('The peers that may scrape. When empty: anyone.'),
    egress: objects('Egress rules, which must cover DNS, the API server and every center. When empty: no limit.'),
  }),
  serviceMonitor: section({
    enabled: flag(false, "Create a ServiceMonitor. Needs the Prometheus operator's CRDs."),
    interval: text('30s', 'The time between scrapes.'),
    labels: strings('The labels by which your Prometheus selects it.'),
  }),
  prometheusRule: section({
    enabled: flag(false, "Create the alert rules. Needs the Prometheus operator's CRDs."),
    labels: strings('The labels by which your Prometheus selects them.'),
  }),
  dashboard: section({
    enabled: flag(false, 'Create a ConfigMap that holds the Grafana dashboard.'),
    labels: strings("The labels by which Grafana's sidecar finds it.").default({ grafana_dashboard: '1' }),
    annotations: strings('For the ConfigMap, such as the one that names a folder.'),
  }),
  extraArgs: z.array(z.string()).default([]).describe('Further flags, such as `--leader-elect-lease-duration=30s`.'),
  extraEnv: objects('Further environment variables.'),
  extraVolumes: objects('Further volumes.'),
  extraVolumeMounts: objects('Where to mount them.'),
  extraContainers: objects('Sidecars, such as a proxy to a center.'),
  commonLabels: strings('For every object.'),
  podLabels: strings('For the pods.'),
  podAnnotations: strings('For the pods.'),
  nameOverride: text('', "Takes the place of the chart's name."),
  fullnameOverride: text('', 'Names every object. When empty: the release and the chart.'),
  global: z.looseObject({}).optional().describe('Unused; Helm passes it to a subchart.'),
  enabled: z.boolean().optional().describe("Unused; for a parent chart's `condition`."),
});

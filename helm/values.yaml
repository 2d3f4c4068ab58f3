# Generated from scripts/chart/values.ts by `npm run generate`.

# The spec of the MetadataCenter `default`.
metadataReport:
  # The address in Dubbo's syntax, such as `zookeeper://zk-0:2181?backup=zk-1:2181`. The scheme is `zookeeper`,
  # `redis`, `rediss`, `nacos` or one from a plug-in. If empty, no MetadataCenter is created.
  address: ""
  # If true, this center receives the records of resources that list no `centers`. Default: true.
  # default:
  # Like `dubbo.metadata-report.group`. Default: the address's `group`, or `dubbo`.
  # group:
  # Like `dubbo.metadata-report.parameters`, for example Nacos's `namespace`. They override the address's
  # parameters.
  # parameters:
  # A Secret with the keys `username` and `password`. It may also contain `ca.crt`, `tls.crt`, `tls.key` and secret
  # parameters, such as `sentinel-password` or Nacos's `accessKey` and `secretKey`. Changes take effect
  # immediately.
  # credentialsSecretRef:
  # How many times a failed write is retried before the resource shows `Stalled`. A stalled resource still recovers
  # automatically. Default: 100.
  # retryTimes:
  # The time between retries, and between checks of a removal that waits. Default: 3s.
  # retryPeriod:
  # Checks every record each `cyclePeriod`, in case the store did not report a change. Correct records are not
  # rewritten. Default: true.
  # cycleReport:
  # The time between the checks of `cycleReport`. Default: 10m.
  # cyclePeriod:
  # Who may use this center. A single rule must allow the namespace, the application and the interface. Default:
  # everyone. An empty list allows nobody.
  # access:
  # Dubbo's registry. The operator only reads it, to avoid removing records that are in use. Default: the center's
  # own server, if that is ZooKeeper or Nacos.
  # registry:
  # More registries to check, in addition to `registry` or its default. Each has the fields of `registry`, but
  # cannot be `N/A`.
  # registries:
  # How long a removal waits after the revision or mapping name was last seen in use. Default: 60s.
  # removalGracePeriod:

image:
  # The image that you built and pushed. No image is published.
  repository: dubbo-metadata-operator
  # If empty: the chart's `appVersion`. Quote the tag in a values file, or `1.0` becomes 1.
  tag: ""
  # Replaces the tag.
  digest: ""
  # When to pull the image.
  pullPolicy: IfNotPresent

# As in a pod spec: `[{name: registry-login}]`.
imagePullSecrets: []

# One replica is the leader. The others are standbys.
replicaCount: 2

# The lowest level to log.
logLevel: info

shard:
  # Manage only these namespaces. If empty: all.
  namespaces: []
  # Manage only resources with these labels, such as `tier=edge`.
  selector: ""
  # Write only to MetadataCenters with these labels.
  centerSelector: ""

plugins:
  # An existing ConfigMap to mount at `/plugins`.
  configMap: ""
  # Store plug-ins to load, such as `/plugins/etcd.mjs`.
  modules: []

crds:
  # Install and upgrade the CRDs. Enable this in only one release per cluster.
  enabled: true
  # Keep the CRDs on uninstall. Deleting a CRD deletes every resource of its kind.
  keep: true

rbac:
  # Create the operator's roles and bindings.
  create: true
  # With `shard.namespaces`, use a Role in each namespace instead of cluster-wide access.
  namespaced: true
  # Let the `view` role read all four kinds. Let `edit` and `admin` change all except MetadataCenters.
  aggregate: true

serviceAccount:
  # Create the ServiceAccount.
  create: true
  # If empty: the release's full name.
  name: ""
  # Annotations for the ServiceAccount.
  annotations: {}

# The container's requests and limits. The heap grows to 75% of the memory limit.
resources:
  requests:
    cpu: 100m
    memory: 128Mi
  limits:
    memory: 512Mi

ports:
  # Serves `/metrics`.
  metrics: 8080
  # Serves `/healthz` and `/readyz`.
  probes: 8081

# The timing of the probe on `/healthz`.
livenessProbe:
  periodSeconds: 20
  timeoutSeconds: 5
  failureThreshold: 6

# The timing of the probe on `/readyz`.
readinessProbe:
  periodSeconds: 5
  timeoutSeconds: 5

# The image's user is 1000. Any other user also works.
podSecurityContext:
  runAsNonRoot: true
  seccompProfile:
    type: RuntimeDefault

# The container's security context.
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop:
      - ALL

# As in a pod spec.
nodeSelector: {}

# As in a pod spec.
tolerations: []

# As in a pod spec. If empty, replicas prefer different nodes.
affinity: {}

# As in a pod spec.
topologySpreadConstraints: []

# As in a pod spec.
priorityClassName: ""

podDisruptionBudget:
  # Let a node drain evict only one replica at a time.
  enabled: false

networkPolicy:
  # Block all incoming traffic except metrics scrapes.
  enabled: false
  # The peers that may scrape metrics. If empty: anyone.
  metricsFrom: []
  # Egress rules. They must allow DNS, the API server, and every center and registry. If empty: no limit.
  egress: []

serviceMonitor:
  # Create a ServiceMonitor. Needs the Prometheus operator's CRDs.
  enabled: false
  # The time between scrapes.
  interval: 30s
  # Labels that your Prometheus selects.
  labels: {}

prometheusRule:
  # Create the alert rules. Needs the Prometheus operator's CRDs.
  enabled: false
  # Labels that your Prometheus selects.
  labels: {}

dashboard:
  # Create a ConfigMap with the Grafana dashboard.
  enabled: false
  # Labels that Grafana's sidecar selects.
  labels:
    grafana_dashboard: "1"
  # Annotations for the ConfigMap, for example to choose a folder.
  annotations: {}

# Extra flags, such as `--leader-elect-lease-duration=30s`.
extraArgs: []

# Extra environment variables.
extraEnv: []

# Extra volumes.
extraVolumes: []

# Mounts for `extraVolumes`.
extraVolumeMounts: []

# Sidecars, such as a proxy to a center.
extraContainers: []

# Labels for every object.
commonLabels: {}

# Labels for the pods.
podLabels: {}

# Annotations for the pods.
podAnnotations: {}

# Replaces the chart's name.
nameOverride: ""

# The name of every object. If empty: the release and chart names.
fullnameOverride: ""

# Unused; Helm passes it to a subchart.
# global:

# Unused; for a parent chart's `condition`.
# enabled:

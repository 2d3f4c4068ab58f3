# Generated from scripts/chart/values.ts by `npm run generate`.

# The spec of the MetadataCenter `default`.
metadataReport:
  # In Dubbo's syntax, such as `zookeeper://zk-0:2181?backup=zk-1:2181`. The scheme is `zookeeper`, `redis`,
  # `rediss`, `nacos` or a plug-in's. When empty, no center is registered.
  address: ""
  # Resources that name no center go to every default center. Default: true.
  # default:
  # As `dubbo.metadata-report.group`. Default: the address's `group`, or `dubbo`.
  # group:
  # As `dubbo.metadata-report.parameters`, such as Nacos's `namespace`. They override those in the address.
  # parameters:
  # A Secret with the keys `username` and `password`. It may also hold `ca.crt`, `tls.crt`, `tls.key` and secret
  # parameters such as `sentinel-password` or Nacos's `accessKey` and `secretKey`. A change to it takes effect at
  # once.
  # credentialsSecretRef:
  # How often a failed write is retried before its resource is Stalled. It still resumes by itself. Default: 100.
  # retryTimes:
  # The time between retries, and between looks at what is held. Default: 3s.
  # retryPeriod:
  # Verifies every record each `cyclePeriod`, in case a change went unannounced. Unchanged records are not
  # rewritten. Default: true.
  # cycleReport:
  # The time between cycles. Default: 10m.
  # cyclePeriod:
  # Who may use this center. One rule has to allow the namespace, the application and the interface together. When
  # absent: anyone. When empty: nobody.
  # access:
  # Where instances register. It is only read, so that nothing in use is removed. Default: the center's own server,
  # if that is ZooKeeper or Nacos.
  # registry:
  # Further registries, beside `registry` or its default. An instance in any of them counts.
  # registries:
  # How long a revision or a mapping name that was seen in use must stay unseen before it is removed. Default: 60s.
  # removalGracePeriod:

image:
  # No image is published: name the one that you pushed.
  repository: dubbo-metadata-operator
  # When empty: the chart's `appVersion`. Quote it in a values file, where `1.0` would become 1.
  tag: ""
  # Takes the place of the tag.
  digest: ""
  # When to pull.
  pullPolicy: IfNotPresent

# As in a pod: `[{name: registry-login}]`.
imagePullSecrets: []

# One leads; the others are warm standbys.
replicaCount: 2

# The least level to log.
logLevel: info

shard:
  # Look after these namespaces only. When empty: all.
  namespaces: []
  # Look after the resources with these labels only, such as `tier=edge`.
  selector: ""
  # Sync to the MetadataCenters with these labels only.
  centerSelector: ""

plugins:
  # An existing ConfigMap to mount at `/plugins`.
  configMap: ""
  # Store plug-ins to load, such as `/plugins/etcd.mjs`.
  modules: []

crds:
  # Install and upgrade the CRDs. Only one release in a cluster may.
  enabled: true
  # Leave the CRDs on uninstall. Deleting a CRD deletes every resource of its kind.
  keep: true

rbac:
  # Create the operator's roles and bindings.
  create: true
  # With `shard.namespaces`, grant access by a Role in each instead of across the cluster.
  namespaced: true
  # Let `view` read all four kinds, and `edit` and `admin` change all but MetadataCenters.
  aggregate: true

serviceAccount:
  # Create the ServiceAccount.
  create: true
  # When empty: the release's full name.
  name: ""
  # For the ServiceAccount.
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

# The image runs as user 1000, and as any other.
podSecurityContext:
  runAsNonRoot: true
  seccompProfile:
    type: RuntimeDefault

# The container's.
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop:
      - ALL

# As in a pod.
nodeSelector: {}

# As in a pod.
tolerations: []

# As in a pod. When empty, replicas prefer different nodes.
affinity: {}

# As in a pod.
topologySpreadConstraints: []

# As in a pod.
priorityClassName: ""

podDisruptionBudget:
  # Let a drain take one replica at a time.
  enabled: false

networkPolicy:
  # Refuse all incoming traffic but scrapes.
  enabled: false
  # The peers that may scrape. When empty: anyone.
  metricsFrom: []
  # Egress rules, which must cover DNS, the API server and every center. When empty: no limit.
  egress: []

serviceMonitor:
  # Create a ServiceMonitor. Needs the Prometheus operator's CRDs.
  enabled: false
  # The time between scrapes.
  interval: 30s
  # The labels by which your Prometheus selects it.
  labels: {}

prometheusRule:
  # Create the alert rules. Needs the Prometheus operator's CRDs.
  enabled: false
  # The labels by which your Prometheus selects them.
  labels: {}

dashboard:
  # Create a ConfigMap that holds the Grafana dashboard.
  enabled: false
  # The labels by which Grafana's sidecar finds it.
  labels:
    grafana_dashboard: "1"
  # For the ConfigMap, such as the one that names a folder.
  annotations: {}

# Further flags, such as `--leader-elect-lease-duration=30s`.
extraArgs: []

# Further environment variables.
extraEnv: []

# Further volumes.
extraVolumes: []

# Where to mount them.
extraVolumeMounts: []

# Sidecars, such as a proxy to a center.
extraContainers: []

# For every object.
commonLabels: {}

# For the pods.
podLabels: {}

# For the pods.
podAnnotations: {}

# Takes the place of the chart's name.
nameOverride: ""

# Names every object. When empty: the release and the chart.
fullnameOverride: ""

# Unused; Helm passes it to a subchart.
# global:

# Unused; for a parent chart's `condition`.
# enabled:

{{- if .Values.crds.enabled }}
# Generated from src/api by `npm run generate`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: metadatacenters.metadata.dubbo.io
  labels:
    {{- include "operator.labels" . | nindent 4 }}
  {{- if .Values.crds.keep }}
  annotations:
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
  {{- end }}
spec:
  group: metadata.dubbo.io
  scope: Cluster
  names:
    kind: MetadataCenter
    listKind: MetadataCenterList
    plural: metadatacenters
    singular: metadatacenter
    shortNames:
      - dmc
    categories:
      - dubbo
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Address
          jsonPath: .spec.address
          type: string
        - name: Default
          jsonPath: .spec.default
          type: boolean
        - name: Ready
          jsonPath: .status.conditions[?(@.type=="Ready")].status
          type: string
        - name: Reason
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
          type: string
        - name: Message
          jsonPath: .status.conditions[?(@.type=="Ready")].message
          priority: 1
          type: string
        - name: Age
          jsonPath: .metadata.creationTimestamp
          type: date
      selectableFields:
        - jsonPath: .spec.default
      schema:
        openAPIV3Schema:
          description: A ZooKeeper, Redis or Nacos that Dubbo uses as its metadata center. Deleting this resource deletes no record.
          type: object
          required:
            - spec
          properties:
            apiVersion:
              type: string
            kind:
              type: string
            metadata:
              type: object
            spec:
              description: Where the center is, and how to sync to it.
              type: object
              required:
                - address
              x-kubernetes-validations:
                - rule: self.address.matches('^([A-Za-z][A-Za-z0-9+.-]*://[!-~]+)$')
                  message: must look like zookeeper://host:2181
                  fieldPath: .address
                - rule: "!self.address.matches('://.*:.*@|[?&;][^=&;]*([Pp]assword|[Ss]ecret-?[Kk]ey)=')"
                  message: must not hold a password; put it in a Secret and name that in credentialsSecretRef
                  fieldPath: .address
              properties:
                address:
                  description: The address in Dubbo's syntax, such as `zookeeper://zk-0:2181?backup=zk-1:2181`. The scheme is `zookeeper`,
                    `redis`, `rediss`, `nacos` or one from a plug-in.
                  type: string
                  maxLength: 2048
                default:
                  description: If true, this center receives the records of resources that list no `centers`.
                  type: boolean
                  default: false
                group:
                  description: "Like `dubbo.metadata-report.group`. Default: the address's `group`, or `dubbo`."
                  type: string
                  maxLength: 128
                  pattern: ^[A-Za-z0-9._:/-]+$
                parameters:
                  description: Like `dubbo.metadata-report.parameters`, for example Nacos's `namespace`. They override the address's
                    parameters.
                  type: object
                  maxProperties: 2048
                  additionalProperties:
                    x-kubernetes-preserve-unknown-fields: true
                    maxLength: 65536
                    multipleOf: 1
                    minimum: -9007199254740991
                    maximum: 9007199254740991
                    maxItems: 0
                    maxProperties: 0
                credentialsSecretRef:
                  description: A Secret with the keys `username` and `password`. It may also contain `ca.crt`, `tls.crt`, `tls.key` and
                    secret parameters, such as `sentinel-password` or Nacos's `accessKey` and `secretKey`. Changes take
                    effect immediately.
                  type: object
                  required:
                    - name
                  properties:
                    name:
                      description: The name of a Secret in the operator's own namespace.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                retryTimes:
                  description: How many times a failed write is retried before the resource shows `Stalled`. A stalled resource still
                    recovers automatically.
                  type: integer
                  default: 100
                  minimum: 0
                  maximum: 1000000
                  format: int32
                retryPeriod:
                  description: The time between retries, and between checks of a removal that waits.
                  type: string
                  default: 3s
                  maxLength: 32
                  pattern: ^([0-9]{1,6}(ms|s|m|h))+$
                  x-kubernetes-validations:
                    - rule: duration(self) >= duration('10ms') && duration(self) <= duration('168h')
                      message: must be between 10ms and 168h
                cycleReport:
                  description: Checks every record each `cyclePeriod`, in case the store did not report a change. Correct records are not
                    rewritten.
                  type: boolean
                  default: true
                cyclePeriod:
                  description: The time between the checks of `cycleReport`.
                  type: string
                  default: 10m
                  maxLength: 32
                  pattern: ^([0-9]{1,6}(ms|s|m|h))+$
                  x-kubernetes-validations:
                    - rule: duration(self) >= duration('100ms') && duration(self) <= duration('168h')
                      message: must be between 100ms and 168h
                access:
                  description: "Who may use this center. A single rule must allow the namespace, the application and the interface.
                    Default: everyone. An empty list allows nobody."
                  type: array
                  maxItems: 256
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    required:
                      - namespaces
                    properties:
                      namespaces:
                        description: The allowed Kubernetes namespaces. `*` matches any characters.
                        type: array
                        maxItems: 256
                        x-kubernetes-list-type: set
                        items:
                          type: string
                          minLength: 1
                          maxLength: 255
                      applications:
                        description: "The allowed application names. `*` works here too. Default: all."
                        type: array
                        maxItems: 256
                        x-kubernetes-list-type: set
                        items:
                          type: string
                          minLength: 1
                          maxLength: 255
                      interfaces:
                        description: "The allowed interface names. `*` works here too. Default: all."
                        type: array
                        maxItems: 256
                        x-kubernetes-list-type: set
                        items:
                          type: string
                          minLength: 1
                          maxLength: 255
                registry:
                  description: "Dubbo's registry. The operator only reads it, to avoid removing records that are in use. Default: the
                    center's own server, if that is ZooKeeper or Nacos."
                  type: object
                  required:
                    - address
                  x-kubernetes-validations:
                    - rule: self.address.matches('^(N/A|[A-Za-z][A-Za-z0-9+.-]*://[!-~]+)$')
                      message: must look like zookeeper://host:2181
                      fieldPath: .address
                    - rule: "!self.address.matches('://.*:.*@|[?&;][^=&;]*([Pp]assword|[Ss]ecret-?[Kk]ey)=')"
                      message: must not hold a password; put it in a Secret and name that in credentialsSecretRef
                      fieldPath: .address
                  properties:
                    address:
                      description: A `zookeeper://` or `nacos://` address, or `N/A` to remove records without checking a registry.
                      type: string
                      maxLength: 2048
                    group:
                      description: Like `dubbo.registry.group`.
                      type: string
                      maxLength: 128
                      pattern: ^[A-Za-z0-9._:/-]+$
                    parameters:
                      description: Like `dubbo.registry.parameters`.
                      type: object
                      maxProperties: 2048
                      additionalProperties:
                        x-kubernetes-preserve-unknown-fields: true
                        maxLength: 65536
                        multipleOf: 1
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        maxItems: 0
                        maxProperties: 0
                    credentialsSecretRef:
                      description: The registry's Secret, with keys like the center's.
                      type: object
                      required:
                        - name
                      properties:
                        name:
                          description: The name of a Secret in the operator's own namespace.
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                registries:
                  description: More registries to check, in addition to `registry` or its default. Each has the fields of `registry`, but
                    cannot be `N/A`.
                  type: array
                  maxItems: 32
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    required:
                      - address
                    x-kubernetes-validations:
                      - rule: self.address.matches('^([A-Za-z][A-Za-z0-9+.-]*://[!-~]+)$')
                        message: must look like zookeeper://host:2181
                        fieldPath: .address
                      - rule: "!self.address.matches('://.*:.*@|[?&;][^=&;]*([Pp]assword|[Ss]ecret-?[Kk]ey)=')"
                        message: must not hold a password; put it in a Secret and name that in credentialsSecretRef
                        fieldPath: .address
                    properties:
                      address:
                        description: A `zookeeper://` or `nacos://` address.
                        type: string
                        maxLength: 2048
                      group:
                        description: Like `dubbo.registry.group`.
                        type: string
                        maxLength: 128
                        pattern: ^[A-Za-z0-9._:/-]+$
                      parameters:
                        description: Like `dubbo.registry.parameters`.
                        type: object
                        maxProperties: 2048
                        additionalProperties:
                          x-kubernetes-preserve-unknown-fields: true
                          maxLength: 65536
                          multipleOf: 1
                          minimum: -9007199254740991
                          maximum: 9007199254740991
                          maxItems: 0
                          maxProperties: 0
                      credentialsSecretRef:
                        description: The registry's Secret, with keys like the center's.
                        type: object
                        required:
                          - name
                        properties:
                          name:
                            description: The name of a Secret in the operator's own namespace.
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                removalGracePeriod:
                  description: "How long a removal waits after the revision or mapping name was last seen in use. Default: 60s."
                  type: string
                  maxLength: 32
                  pattern: ^([0-9]{1,6}(ms|s|m|h))+$
                  x-kubernetes-validations:
                    - rule: duration(self) >= duration('0s') && duration(self) <= duration('168h')
                      message: must be between 0s and 168h
            status:
              description: What the operator last found.
              type: object
              required:
                - observedGeneration
              properties:
                observedGeneration:
                  description: The generation that this status describes, or -1 before the first sync.
                  type: integer
                  format: int64
                conditions:
                  description: "`Ready`: the operator can use the center. `Populated`: the center has every record that it should have."
                  type: array
                  maxItems: 4
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - type
                  items:
                    type: object
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - observedGeneration
                      - lastTransitionTime
                    properties:
                      type:
                        description: "`Reconciling` and `Stalled` are listed only while true."
                        type: string
                        enum:
                          - Ready
                          - Reconciling
                          - Stalled
                          - Populated
                      status:
                        description: Whether the condition is true.
                        type: string
                        enum:
                          - "True"
                          - "False"
                          - Unknown
                      reason:
                        description: The cause, in one word.
                        type: string
                        maxLength: 255
                      message:
                        description: The cause and the fix.
                        type: string
                        maxLength: 2048
                      observedGeneration:
                        description: The generation that the condition describes.
                        type: integer
                        format: int64
                      lastTransitionTime:
                        description: When `status` last changed.
                        type: string
                        maxLength: 64
                        format: date-time
                lastHandledReconcileAt:
                  description: The last `metadata.dubbo.io/reconcile-at` value that the operator handled.
                  type: string
                  maxLength: 255
                unpopulatedShards:
                  description: The shards whose records are not all checked yet. They keep `Populated` false.
                  type: array
                  maxItems: 256
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    required:
                      - name
                      - message
                    properties:
                      name:
                        description: The namespace and name of the shard's Lease.
                        type: string
                        maxLength: 317
                      message:
                        description: What the shard waits for.
                        type: string
                        maxLength: 2048
                shards:
                  description: The shards whose `--center-selector` selects this center, and the resources that each shard manages.
                  type: array
                  maxItems: 256
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    required:
                      - name
                    properties:
                      name:
                        description: The namespace and name of the shard's Lease.
                        type: string
                        maxLength: 317
                      namespaces:
                        description: "The shard's `--namespace`. If omitted: all namespaces."
                        type: array
                        maxItems: 65536
                        x-kubernetes-list-type: atomic
                        items:
                          type: string
                          maxLength: 255
                      selector:
                        description: The shard's `--selector`.
                        type: string
                        maxLength: 65536
              default:
                observedGeneration: -1
{{- end }}

# Generated from src/api by `npm run generate`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: metadatacenters.metadata.dubbo.io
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
---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: servicedefinitions.metadata.dubbo.io
spec:
  group: metadata.dubbo.io
  scope: Namespaced
  names:
    kind: ServiceDefinition
    listKind: ServiceDefinitionList
    plural: servicedefinitions
    singular: servicedefinition
    shortNames:
      - dsd
    categories:
      - dubbo
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Interface
          jsonPath: .spec.interfaceName
          type: string
        - name: Version
          jsonPath: .spec.version
          priority: 1
          type: string
        - name: Group
          jsonPath: .spec.group
          priority: 1
          type: string
        - name: Side
          jsonPath: .spec.side
          type: string
        - name: Application
          jsonPath: .spec.application
          type: string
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
        - jsonPath: .spec.interfaceName
        - jsonPath: .spec.application
        - jsonPath: .spec.side
        - jsonPath: .spec.version
        - jsonPath: .spec.group
      schema:
        openAPIV3Schema:
          description: "One Dubbo interface, as one application provides or consumes it: a provider's methods and types, or a
            consumer's parameters. Consoles, gateways and test tools read it."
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
              description: The record to store, and how to manage it.
              type: object
              required:
                - interfaceName
                - application
              x-kubernetes-validations:
                - rule: self.side != 'consumer' || !(has(self.canonicalName) || has(self.codeSource) || has(self.methods) ||
                    has(self.types))
                  message: a consumer has only parameters; remove canonicalName, codeSource, annotations, methods, types, or set side to
                    provider
              properties:
                interfaceName:
                  description: "The interface's full name, as `Class.getName()` returns it: `org.example.Api$Inner` for a nested
                    interface."
                  type: string
                  maxLength: 255
                  pattern: ^[^\x00-\x20\x7f/\\:?#,*"=<>{}[\].][^\x00-\x20\x7f/\\:?#,*"=<>{}[\]]*$
                version:
                  description: The service version. Quote it, because YAML reads 1.0 as a number.
                  type: string
                  maxLength: 200
                  pattern: ^[^\x00-\x20\x7f\\:?#]*$
                group:
                  description: The service group. This is not the center's group.
                  type: string
                  maxLength: 200
                  pattern: ^[^\x00-\x20\x7f\\:?#]*$
                side:
                  description: Whether the application provides or consumes the interface. A consumer's record has only parameters.
                  type: string
                  default: provider
                  enum:
                    - provider
                    - consumer
                application:
                  description: The name of the Dubbo application.
                  type: string
                  maxLength: 200
                  pattern: ^[^\x00-\x20\x7f/\\:?#,*"=<>{}[\].][^\x00-\x20\x7f/\\:?#,*"=<>{}[\]]*$
                parameters:
                  description: "URL parameters: strings, whole numbers or booleans, all stored as strings. The operator adds `side`,
                    `interface`, `application`, `version`, `group` and `methods`. If you set those, they must match the
                    spec."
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
                parameterPolicy:
                  description: "`Replace`, the default, stores exactly these parameters. `Merge` also keeps the other stored parameters
                    and the stored `codeSource`."
                  type: string
                  enum:
                    - Replace
                    - Merge
                canonicalName:
                  description: "The name in Java source. Default: `interfaceName`, with `.` for `$`."
                  type: string
                  minLength: 1
                  maxLength: 4096
                codeSource:
                  description: The jar or URL that the interface was loaded from.
                  type: string
                  maxLength: 4096
                annotations:
                  description: The interface's annotations, as the JDK prints them.
                  type: array
                  maxItems: 256
                  x-kubernetes-list-type: atomic
                  items:
                    x-kubernetes-preserve-unknown-fields: true
                methods:
                  description: The interface's methods, in any order.
                  type: array
                  maxItems: 4096
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    required:
                      - name
                    properties:
                      name:
                        description: The method's name. Each overload has its own entry.
                        type: string
                        maxLength: 255
                        pattern: ^[^\x00-\x20,]+$
                      parameterTypes:
                        description: The type of each parameter, in order.
                        type: array
                        maxItems: 255
                        x-kubernetes-list-type: atomic
                        items:
                          type: string
                          minLength: 1
                          maxLength: 4096
                      returnType:
                        description: The return type, or `void`.
                        type: string
                        minLength: 1
                        maxLength: 4096
                      annotations:
                        description: The method's annotations, as the JDK prints them.
                        type: array
                        maxItems: 256
                        x-kubernetes-list-type: atomic
                        items:
                          x-kubernetes-preserve-unknown-fields: true
                      parameters:
                        description: Obsolete in Dubbo, which leaves it empty.
                        type: array
                        maxItems: 255
                        x-kubernetes-list-type: atomic
                        items:
                          x-kubernetes-preserve-unknown-fields: true
                types:
                  description: The types that the methods use, in the format of Dubbo 3 or 2.7. They are stored unchanged. Order matters
                    only for `$ref`.
                  type: array
                  maxItems: 16384
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    anyOf:
                      - required:
                          - type
                      - required:
                          - $ref
                    x-kubernetes-preserve-unknown-fields: true
                    properties:
                      type:
                        description: "The type's name. Required, except in a reference: `{$ref: PATH}`."
                        type: string
                        minLength: 1
                        maxLength: 4096
                      properties:
                        description: "The type of each field: a name in Dubbo 3, a nested type in 2.7."
                        type: object
                        maxProperties: 8192
                        additionalProperties:
                          x-kubernetes-preserve-unknown-fields: true
                      items:
                        description: "The element types of an array, collection or map: names in Dubbo 3, nested types in 2.7."
                        type: array
                        maxItems: 64
                        x-kubernetes-list-type: atomic
                        items:
                          x-kubernetes-preserve-unknown-fields: true
                          nullable: true
                      enums:
                        description: An enum's constants.
                        type: array
                        maxItems: 8192
                        x-kubernetes-list-type: atomic
                        items:
                          type: string
                          maxLength: 1024
                      enum:
                        description: The name of `enums` in Dubbo 3.1 and earlier.
                        type: array
                        maxItems: 8192
                        x-kubernetes-list-type: atomic
                        items:
                          type: string
                          maxLength: 1024
                centers:
                  description: "The MetadataCenters to write to. If omitted or empty: every center with `default: true`."
                  type: array
                  maxItems: 16
                  x-kubernetes-list-type: set
                  items:
                    type: string
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                deletionPolicy:
                  description: What happens to the old record when you delete this resource, or change its key or centers. `Delete`
                    removes the record. `Retain` keeps it.
                  type: string
                  default: Delete
                  enum:
                    - Delete
                    - Retain
                driftPolicy:
                  description: Drift is a difference between the spec and the stored record. `Correct` writes and repairs the record.
                    `Report` only shows the drift, and never writes or removes.
                  type: string
                  default: Correct
                  enum:
                    - Correct
                    - Report
                suspend:
                  description: Stops all writes and removals for this resource. If you delete a suspended resource, its records stay.
                  type: boolean
                  default: false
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
                  description: "`Ready`. While that is false, also `Reconciling` (waiting or retrying) or `Stalled` (needs a fix)."
                  type: array
                  maxItems: 3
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
                        description: "`Ready` is always listed. The others are listed only while true."
                        type: string
                        enum:
                          - Ready
                          - Reconciling
                          - Stalled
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
                centers:
                  description: The state of the record in each center.
                  type: array
                  maxItems: 256
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - name
                  items:
                    type: object
                    required:
                      - name
                      - state
                    properties:
                      name:
                        description: The name of the MetadataCenter.
                        type: string
                        maxLength: 255
                      key:
                        description: The record's key in that center.
                        type: string
                        maxLength: 4096
                      state:
                        description: "`Synced`, or the reason why the record is not synced."
                        type: string
                        maxLength: 255
                      message:
                        description: The cause and the fix, if not synced.
                        type: string
                        maxLength: 2048
                      storedIn:
                        description: A hash that identifies the server where the record was stored. For the operator only.
                        type: string
                        maxLength: 255
                held:
                  description: Removals that wait, because the record may still be in use.
                  type: array
                  maxItems: 50
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    required:
                      - center
                      - key
                      - subject
                      - reason
                      - message
                      - instances
                    properties:
                      center:
                        description: The name of the MetadataCenter.
                        type: string
                        maxLength: 255
                      key:
                        description: The key of the record.
                        type: string
                        maxLength: 4096
                      subject:
                        description: The revision, or the name in the mapping.
                        type: string
                        maxLength: 255
                      reason:
                        description: "`InUse`, `RecentlyInUse`, `RegistryUnreachable` or `WatchBroken`."
                        type: string
                        maxLength: 255
                      message:
                        description: Why the removal waits.
                        type: string
                        maxLength: 2048
                      instances:
                        description: Some running instances that need the record.
                        type: array
                        maxItems: 10
                        x-kubernetes-list-type: atomic
                        items:
                          type: string
                          maxLength: 255
                ledger:
                  description: Every record that the resource may have written. For the operator only.
                  type: object
                  required:
                    - firstSeen
                    - pages
                    - mappings
                  properties:
                    firstSeen:
                      description: The resourceVersion at which the resource was first seen.
                      type: integer
                      format: int64
                    pages:
                      description: One for each center.
                      type: array
                      maxItems: 1024
                      x-kubernetes-list-type: atomic
                      items:
                        type: object
                        required:
                          - center
                          - byDefault
                        properties:
                          center:
                            description: The name of the MetadataCenter.
                            type: string
                            maxLength: 255
                          place:
                            description: A fingerprint of where the center then was. Records are removed only there.
                            type: string
                            maxLength: 255
                          byDefault:
                            description: The center was reached as a default one, not by name.
                            type: boolean
                          documents:
                            description: Definitions and revisions, oldest first.
                            type: array
                            maxItems: 65536
                            x-kubernetes-list-type: atomic
                            items:
                              type: object
                              required:
                                - kind
                                - application
                              properties:
                                kind:
                                  description: A definition, or a revision.
                                  type: string
                                  enum:
                                    - definition
                                    - app
                                application:
                                  description: The application.
                                  type: string
                                  maxLength: 255
                                revision:
                                  description: Of a revision.
                                  type: string
                                  maxLength: 255
                                interfaceName:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                                version:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                                group:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                                side:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                    mappings:
                      description: Names in mappings.
                      type: array
                      maxItems: 65536
                      x-kubernetes-list-type: atomic
                      items:
                        type: object
                        required:
                          - pages
                          - names
                          - interfaces
                        properties:
                          pages:
                            description: Positions in `pages`, from 0.
                            type: array
                            maxItems: 1024
                            x-kubernetes-list-type: atomic
                            items:
                              type: integer
                              minimum: 0
                              maximum: 1023
                              format: int32
                          names:
                            description: The names, in each of these mappings.
                            type: array
                            maxItems: 65536
                            x-kubernetes-list-type: atomic
                            items:
                              type: string
                              maxLength: 255
                          interfaces:
                            description: The interfaces of the mappings.
                            type: array
                            maxItems: 65536
                            x-kubernetes-list-type: atomic
                            items:
                              type: string
                              maxLength: 255
              default:
                observedGeneration: -1
---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: appmetadatas.metadata.dubbo.io
spec:
  group: metadata.dubbo.io
  scope: Namespaced
  names:
    kind: AppMetadata
    listKind: AppMetadataList
    plural: appmetadatas
    singular: appmetadata
    shortNames:
      - dam
    categories:
      - dubbo
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Application
          jsonPath: .spec.application
          type: string
        - name: Revision
          jsonPath: .status.revision
          type: string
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
        - jsonPath: .spec.application
        - jsonPath: .status.revision
      schema:
        openAPIV3Schema:
          description: The services of one Dubbo application, stored under a revision. Consumers read it before they call
            instances that run with `metadata-type=remote`.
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
              description: The record to store, and how to manage it.
              type: object
              required:
                - application
                - services
              x-kubernetes-validations:
                - rule: "!has(self.revision) || self.revision != '0' || size(self.services) == 0"
                  message: consumers skip instances of revision 0, which means no services; choose another revision or leave it out
              properties:
                application:
                  description: The application name that the instances register.
                  type: string
                  maxLength: 200
                  pattern: ^[^\x00-\x20\x7f/\\:?#,*"=<>{}[\].][^\x00-\x20\x7f/\\:?#,*"=<>{}[\]]*$
                revision:
                  description: "The revision that the instances register. Default: computed as in Dubbo 3.1.1 and later. If you set it,
                    change it whenever the services change, because consumers cache by revision."
                  type: string
                  maxLength: 128
                  pattern: ^[A-Za-z0-9][A-Za-z0-9._-]*$
                tag:
                  description: dubbo-go's application tag. It does not affect the revision. Omit it to keep the stored tag. An empty
                    string removes the tag.
                  type: string
                  maxLength: 1024
                services:
                  description: "The exported services: one entry for each service and protocol."
                  type: array
                  maxItems: 16384
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    required:
                      - name
                      - protocol
                    properties:
                      name:
                        description: The interface's full name, as `Class.getName()` returns it.
                        type: string
                        maxLength: 255
                        pattern: ^[^\x00-\x20\x7f/\\:?#,*"=<>{}[\].][^\x00-\x20\x7f/\\:?#,*"=<>{}[\]]*$
                      version:
                        description: The service version. Quote it, because YAML reads 1.0 as a number.
                        type: string
                        maxLength: 200
                        pattern: ^[^\x00-\x20\x7f\\:?#]*$
                      group:
                        description: The service group.
                        type: string
                        maxLength: 200
                        pattern: ^[^\x00-\x20\x7f\\:?#]*$
                      protocol:
                        description: The protocol, such as `tri`, `dubbo` or `rest`.
                        type: string
                        maxLength: 64
                        pattern: ^[A-Za-z0-9][A-Za-z0-9._+-]*$
                      port:
                        description: "Default: the instance's port."
                        type: integer
                        minimum: 1
                        maximum: 65535
                        format: int32
                      path:
                        description: "Default: `name`. With any other path, consumers on Dubbo 3.1 or later cannot find the service."
                        type: string
                        maxLength: 1024
                      params:
                        description: "URL parameters: strings, whole numbers or booleans, all stored as strings. The operator adds none."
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
                registerMappings:
                  description: After the record is stored, also adds the application to the mapping of each service.
                  type: boolean
                  default: false
                revisionHistoryLimit:
                  description: How many earlier revisions to keep, for instances that still use them.
                  type: integer
                  default: 10
                  minimum: 0
                  maximum: 100
                  format: int32
                centers:
                  description: "The MetadataCenters to write to. If omitted or empty: every center with `default: true`."
                  type: array
                  maxItems: 16
                  x-kubernetes-list-type: set
                  items:
                    type: string
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                deletionPolicy:
                  description: What happens to the old record when you delete this resource, or change its key or centers. `Delete`
                    removes the record. `Retain` keeps it.
                  type: string
                  default: Delete
                  enum:
                    - Delete
                    - Retain
                driftPolicy:
                  description: Drift is a difference between the spec and the stored record. `Correct` writes and repairs the record.
                    `Report` only shows the drift, and never writes or removes.
                  type: string
                  default: Correct
                  enum:
                    - Correct
                    - Report
                suspend:
                  description: Stops all writes and removals for this resource. If you delete a suspended resource, its records stay.
                  type: boolean
                  default: false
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
                  description: "`Ready`. While that is false, also `Reconciling` (waiting or retrying) or `Stalled` (needs a fix)."
                  type: array
                  maxItems: 3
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
                        description: "`Ready` is always listed. The others are listed only while true."
                        type: string
                        enum:
                          - Ready
                          - Reconciling
                          - Stalled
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
                centers:
                  description: The state of the record in each center.
                  type: array
                  maxItems: 256
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - name
                  items:
                    type: object
                    required:
                      - name
                      - state
                    properties:
                      name:
                        description: The name of the MetadataCenter.
                        type: string
                        maxLength: 255
                      key:
                        description: The record's key in that center.
                        type: string
                        maxLength: 4096
                      state:
                        description: "`Synced`, or the reason why the record is not synced."
                        type: string
                        maxLength: 255
                      message:
                        description: The cause and the fix, if not synced.
                        type: string
                        maxLength: 2048
                      storedIn:
                        description: A hash that identifies the server where the record was stored. For the operator only.
                        type: string
                        maxLength: 255
                held:
                  description: Removals that wait, because the record may still be in use.
                  type: array
                  maxItems: 50
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    required:
                      - center
                      - key
                      - subject
                      - reason
                      - message
                      - instances
                    properties:
                      center:
                        description: The name of the MetadataCenter.
                        type: string
                        maxLength: 255
                      key:
                        description: The key of the record.
                        type: string
                        maxLength: 4096
                      subject:
                        description: The revision, or the name in the mapping.
                        type: string
                        maxLength: 255
                      reason:
                        description: "`InUse`, `RecentlyInUse`, `RegistryUnreachable` or `WatchBroken`."
                        type: string
                        maxLength: 255
                      message:
                        description: Why the removal waits.
                        type: string
                        maxLength: 2048
                      instances:
                        description: Some running instances that need the record.
                        type: array
                        maxItems: 10
                        x-kubernetes-list-type: atomic
                        items:
                          type: string
                          maxLength: 255
                ledger:
                  description: Every record that the resource may have written. For the operator only.
                  type: object
                  required:
                    - firstSeen
                    - pages
                    - mappings
                  properties:
                    firstSeen:
                      description: The resourceVersion at which the resource was first seen.
                      type: integer
                      format: int64
                    pages:
                      description: One for each center.
                      type: array
                      maxItems: 1024
                      x-kubernetes-list-type: atomic
                      items:
                        type: object
                        required:
                          - center
                          - byDefault
                        properties:
                          center:
                            description: The name of the MetadataCenter.
                            type: string
                            maxLength: 255
                          place:
                            description: A fingerprint of where the center then was. Records are removed only there.
                            type: string
                            maxLength: 255
                          byDefault:
                            description: The center was reached as a default one, not by name.
                            type: boolean
                          documents:
                            description: Definitions and revisions, oldest first.
                            type: array
                            maxItems: 65536
                            x-kubernetes-list-type: atomic
                            items:
                              type: object
                              required:
                                - kind
                                - application
                              properties:
                                kind:
                                  description: A definition, or a revision.
                                  type: string
                                  enum:
                                    - definition
                                    - app
                                application:
                                  description: The application.
                                  type: string
                                  maxLength: 255
                                revision:
                                  description: Of a revision.
                                  type: string
                                  maxLength: 255
                                interfaceName:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                                version:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                                group:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                                side:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                    mappings:
                      description: Names in mappings.
                      type: array
                      maxItems: 65536
                      x-kubernetes-list-type: atomic
                      items:
                        type: object
                        required:
                          - pages
                          - names
                          - interfaces
                        properties:
                          pages:
                            description: Positions in `pages`, from 0.
                            type: array
                            maxItems: 1024
                            x-kubernetes-list-type: atomic
                            items:
                              type: integer
                              minimum: 0
                              maximum: 1023
                              format: int32
                          names:
                            description: The names, in each of these mappings.
                            type: array
                            maxItems: 65536
                            x-kubernetes-list-type: atomic
                            items:
                              type: string
                              maxLength: 255
                          interfaces:
                            description: The interfaces of the mappings.
                            type: array
                            maxItems: 65536
                            x-kubernetes-list-type: atomic
                            items:
                              type: string
                              maxLength: 255
                revision:
                  description: The current revision, from the spec or computed.
                  type: string
                  maxLength: 255
              default:
                observedGeneration: -1
---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: servicenamemappings.metadata.dubbo.io
spec:
  group: metadata.dubbo.io
  scope: Namespaced
  names:
    kind: ServiceNameMapping
    listKind: ServiceNameMappingList
    plural: servicenamemappings
    singular: servicenamemapping
    shortNames:
      - dsnm
    categories:
      - dubbo
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Interface
          jsonPath: .spec.interfaceName
          type: string
        - name: Applications
          jsonPath: .spec.applicationNames
          type: string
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
        - jsonPath: .spec.interfaceName
      schema:
        openAPIV3Schema:
          description: The applications that provide a Dubbo interface. Consumers read it, and then look up those applications in
            the registry.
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
              description: The names to keep in the mapping, and how to manage them.
              type: object
              required:
                - interfaceName
                - applicationNames
              properties:
                interfaceName:
                  description: The interface's full name, as `Class.getName()` returns it. A mapping has no version or group.
                  type: string
                  maxLength: 255
                  pattern: ^[^\x00-\x20\x7f/\\:?#,*"=<>{}[\].][^\x00-\x20\x7f/\\:?#,*"=<>{}[\]]*$
                applicationNames:
                  description: The applications that provide the interface. Names from other resources or from providers also stay in the
                    mapping.
                  type: array
                  maxItems: 256
                  x-kubernetes-list-type: set
                  items:
                    type: string
                    maxLength: 200
                    pattern: ^[^\x00-\x20\x7f/\\:?#,*"=<>{}[\].][^\x00-\x20\x7f/\\:?#,*"=<>{}[\]]*$
                exclusive:
                  description: Removes the names that no resource declares, such as names that providers added.
                  type: boolean
                  default: false
                centers:
                  description: "The MetadataCenters to write to. If omitted or empty: every center with `default: true`."
                  type: array
                  maxItems: 16
                  x-kubernetes-list-type: set
                  items:
                    type: string
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                deletionPolicy:
                  description: What happens to the old record when you delete this resource, or change its key or centers. `Delete`
                    removes the record. `Retain` keeps it.
                  type: string
                  default: Delete
                  enum:
                    - Delete
                    - Retain
                driftPolicy:
                  description: Drift is a difference between the spec and the stored record. `Correct` writes and repairs the record.
                    `Report` only shows the drift, and never writes or removes.
                  type: string
                  default: Correct
                  enum:
                    - Correct
                    - Report
                suspend:
                  description: Stops all writes and removals for this resource. If you delete a suspended resource, its records stay.
                  type: boolean
                  default: false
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
                  description: "`Ready`. While that is false, also `Reconciling` (waiting or retrying) or `Stalled` (needs a fix)."
                  type: array
                  maxItems: 3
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
                        description: "`Ready` is always listed. The others are listed only while true."
                        type: string
                        enum:
                          - Ready
                          - Reconciling
                          - Stalled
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
                centers:
                  description: The state of the record in each center.
                  type: array
                  maxItems: 256
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - name
                  items:
                    type: object
                    required:
                      - name
                      - state
                    properties:
                      name:
                        description: The name of the MetadataCenter.
                        type: string
                        maxLength: 255
                      key:
                        description: The record's key in that center.
                        type: string
                        maxLength: 4096
                      state:
                        description: "`Synced`, or the reason why the record is not synced."
                        type: string
                        maxLength: 255
                      message:
                        description: The cause and the fix, if not synced.
                        type: string
                        maxLength: 2048
                      storedIn:
                        description: A hash that identifies the server where the record was stored. For the operator only.
                        type: string
                        maxLength: 255
                held:
                  description: Removals that wait, because the record may still be in use.
                  type: array
                  maxItems: 50
                  x-kubernetes-list-type: atomic
                  items:
                    type: object
                    required:
                      - center
                      - key
                      - subject
                      - reason
                      - message
                      - instances
                    properties:
                      center:
                        description: The name of the MetadataCenter.
                        type: string
                        maxLength: 255
                      key:
                        description: The key of the record.
                        type: string
                        maxLength: 4096
                      subject:
                        description: The revision, or the name in the mapping.
                        type: string
                        maxLength: 255
                      reason:
                        description: "`InUse`, `RecentlyInUse`, `RegistryUnreachable` or `WatchBroken`."
                        type: string
                        maxLength: 255
                      message:
                        description: Why the removal waits.
                        type: string
                        maxLength: 2048
                      instances:
                        description: Some running instances that need the record.
                        type: array
                        maxItems: 10
                        x-kubernetes-list-type: atomic
                        items:
                          type: string
                          maxLength: 255
                ledger:
                  description: Every record that the resource may have written. For the operator only.
                  type: object
                  required:
                    - firstSeen
                    - pages
                    - mappings
                  properties:
                    firstSeen:
                      description: The resourceVersion at which the resource was first seen.
                      type: integer
                      format: int64
                    pages:
                      description: One for each center.
                      type: array
                      maxItems: 1024
                      x-kubernetes-list-type: atomic
                      items:
                        type: object
                        required:
                          - center
                          - byDefault
                        properties:
                          center:
                            description: The name of the MetadataCenter.
                            type: string
                            maxLength: 255
                          place:
                            description: A fingerprint of where the center then was. Records are removed only there.
                            type: string
                            maxLength: 255
                          byDefault:
                            description: The center was reached as a default one, not by name.
                            type: boolean
                          documents:
                            description: Definitions and revisions, oldest first.
                            type: array
                            maxItems: 65536
                            x-kubernetes-list-type: atomic
                            items:
                              type: object
                              required:
                                - kind
                                - application
                              properties:
                                kind:
                                  description: A definition, or a revision.
                                  type: string
                                  enum:
                                    - definition
                                    - app
                                application:
                                  description: The application.
                                  type: string
                                  maxLength: 255
                                revision:
                                  description: Of a revision.
                                  type: string
                                  maxLength: 255
                                interfaceName:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                                version:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                                group:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                                side:
                                  description: Of a definition.
                                  type: string
                                  maxLength: 255
                    mappings:
                      description: Names in mappings.
                      type: array
                      maxItems: 65536
                      x-kubernetes-list-type: atomic
                      items:
                        type: object
                        required:
                          - pages
                          - names
                          - interfaces
                        properties:
                          pages:
                            description: Positions in `pages`, from 0.
                            type: array
                            maxItems: 1024
                            x-kubernetes-list-type: atomic
                            items:
                              type: integer
                              minimum: 0
                              maximum: 1023
                              format: int32
                          names:
                            description: The names, in each of these mappings.
                            type: array
                            maxItems: 65536
                            x-kubernetes-list-type: atomic
                            items:
                              type: string
                              maxLength: 255
                          interfaces:
                            description: The interfaces of the mappings.
                            type: array
                            maxItems: 65536
                            x-kubernetes-list-type: atomic
                            items:
                              type: string
                              maxLength: 255
              default:
                observedGeneration: -1

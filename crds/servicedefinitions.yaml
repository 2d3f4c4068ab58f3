# Generated from src/api by `npm run generate`.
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

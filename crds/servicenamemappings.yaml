# Generated from src/api by `npm run generate`.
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

# A Prometheus rule file. The chart narrows each `job` matcher to its own release.
groups:
  - name: dubbo-metadata-operator
    rules:
      - alert: DubboMetadataNoLeader
        expr: absent(leader_election_master_status{job="dubbo-metadata-operator"} == 1)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No replica of the Dubbo metadata operator leads.
          description: Records stay as they are, but nothing is written or repaired. Look at the pods and their logs.
      - alert: DubboMetadataCenterDown
        expr: max by (namespace, job, center) (dubbo_metadata_center_up{job="dubbo-metadata-operator"}) == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: The operator cannot use the metadata center {{ $labels.center }}.
          description: "`kubectl get metadatacenter {{ $labels.center }} -o wide` gives the cause."
      - alert: DubboMetadataWatchBroken
        expr: dubbo_metadata_watch_up{job="dubbo-metadata-operator"} == 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot watch {{ $labels.kind }} in namespace {{ $labels.watched_namespace }}."
          description: It misses changes there, and holds the removals that those could affect. Its log gives the error.
      - alert: DubboMetadataResourcesStalled
        expr: max by (namespace, job, kind) (dubbo_metadata_resources{job="dubbo-metadata-operator", state="Stalled"}) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} {{ $labels.kind }} resources are stalled."
          description: It takes a change to go on. `kubectl get {{ $labels.kind }} -A -o wide` gives each cause.
      - alert: DubboMetadataResourcesNotReady
        expr: max by (namespace, job, kind) (dubbo_metadata_resources{job="dubbo-metadata-operator", state="Reconciling"}) > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} {{ $labels.kind }} resources are waiting or retrying."
          description: "`kubectl get {{ $labels.kind }} -A -o wide` says what for."
      - alert: DubboMetadataStoreErrors
        expr: sum by (namespace, job, center) (rate(dubbo_metadata_store_errors_total{job="dubbo-metadata-operator"}[5m])) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Calls to the metadata center {{ $labels.center }} keep failing.
          description: The resources that are not Ready give the store's answer.
      - alert: DubboMetadataStoreSlow
        expr: |
          histogram_quantile(0.99, sum by (namespace, job, center, le) (
            rate(dubbo_metadata_store_request_duration_seconds_bucket{job="dubbo-metadata-operator"}[5m])
          )) > 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: The metadata center {{ $labels.center }} is slow.
          description: One call in a hundred takes over a second. Look at the center, and at the operator's CPU.
      - alert: DubboMetadataRepeatedDrift
        expr: sum by (namespace, job, center) (rate(dubbo_metadata_drift_repairs_total{job="dubbo-metadata-operator"}[10m])) > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: Another writer keeps changing records in {{ $labels.center }}.
          description: "`kubectl get events -A --field-selector reason=Repaired` names the keys."
      - alert: DubboMetadataReconcileErrors
        expr: sum by (namespace, job, controller) (rate(controller_runtime_reconcile_errors_total{job="dubbo-metadata-operator"}[5m])) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: The {{ $labels.controller }} controller cannot update its resources.
          description: The API server keeps refusing finalizers or statuses. The leader's log has its answer.

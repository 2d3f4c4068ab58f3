{{/* A role and its binding to the operator. Takes root, name, rules and, for a Role, namespace. */}}
{{- define "operator.grant" -}}
{{- $kind := empty .namespace | ternary "ClusterRole" "Role" }}
{{- $metadata := pick . "name" "namespace" | merge (dict "labels" (include "operator.labels" .root | fromYaml)) }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  {{- toYaml $metadata | nindent 2 }}
rules:
  {{- .rules | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata:
  {{- toYaml $metadata | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ $kind }}
  name: {{ quote .name }}
subjects:
  - kind: ServiceAccount
    name: {{ include "operator.serviceAccountName" .root | quote }}
    namespace: {{ .root.Release.Namespace | quote }}
{{- end }}

{{- define "operator.recordRules" -}}
- apiGroups: [metadata.dubbo.io]
  resources: [appmetadatas, servicedefinitions, servicenamemappings]
  verbs: [list, watch, patch]
- apiGroups: [metadata.dubbo.io]
  resources: [appmetadatas/status, servicedefinitions/status, servicenamemappings/status]
  verbs: [patch]
- apiGroups: [""]
  resources: [events]
  verbs: [create, patch]
{{- end }}

{{- define "operator.centerRules" -}}
- apiGroups: [metadata.dubbo.io]
  resources: [metadatacenters]
  verbs: [list, watch]
- apiGroups: [metadata.dubbo.io]
  resources: [metadatacenters/status]
  verbs: [patch]
# A resource that goes because its CRD does must not take its records along.
- apiGroups: [apiextensions.k8s.io]
  resources: [customresourcedefinitions]
  resourceNames:
    - appmetadatas.metadata.dubbo.io
    - servicedefinitions.metadata.dubbo.io
    - servicenamemappings.metadata.dubbo.io
  verbs: [get]
{{- if and .Values.rbac.namespaced .Values.shard.namespaces }}
# A deleted namespace takes its Role along. Only this tells that from one that may hold resources which cannot be read.
- apiGroups: [""]
  resources: [namespaces]
  resourceNames: {{ uniq .Values.shard.namespaces | toJson }}
  verbs: [get]
{{- end }}
{{- if (.Values.metadataReport).address }}
# Server-side apply names what it creates, so even `create` can be held to one name.
- apiGroups: [metadata.dubbo.io]
  resources: [metadatacenters]
  resourceNames: [default]
  verbs: [create, patch]
{{- end }}
{{- end }}

{{- define "operator.ownNamespaceRules" -}}
- apiGroups: [""]
  resources: [secrets]
  verbs: [list, watch]
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  verbs: [create]
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  resourceNames: [{{ include "operator.fullname" . | quote }}]
  verbs: [get, update]
{{- end }}

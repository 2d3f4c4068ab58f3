{{- if .Values.rbac.create }}
{{- $name := include "operator.clusterName" . }}
{{- include "operator.grant" (dict "root" . "name" (include "operator.fullname" .) "namespace" .Release.Namespace "rules" (include "operator.ownNamespaceRules" .)) }}
{{- include "operator.grant" (dict "root" . "name" (print $name ":centers") "rules" (include "operator.centerRules" .)) }}

{{- $records := dict "root" . "name" (print $name ":records") "rules" (include "operator.recordRules" .) }}
{{- if and .Values.rbac.namespaced .Values.shard.namespaces }}
  {{- range uniq .Values.shard.namespaces }}
    {{- include "operator.grant" (set $records "namespace" .) }}
  {{- end }}
{{- else }}
  {{- include "operator.grant" $records }}
{{- end }}
{{- end }}

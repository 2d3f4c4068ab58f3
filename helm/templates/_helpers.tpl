{{- define "operator.name" -}}
{{ .Values.nameOverride | default .Chart.Name | trunc 63 | trimSuffix "-" }}
{{- end }}

{{- define "operator.fullname" -}}
{{- $name := include "operator.name" . }}
{{- $joined := contains $name .Release.Name | ternary .Release.Name (printf "%s-%s" .Release.Name $name) }}
{{- .Values.fullnameOverride | default $joined | trunc 63 | trimSuffix "-" }}
{{- end }}

{{/* For objects outside the release's namespace, where a release of the same name from another may put its own. */}}
{{- define "operator.clusterName" -}}
{{ include "operator.fullname" . }}:{{ .Release.Namespace }}
{{- end }}

{{- define "operator.serviceAccountName" -}}
{{ .Values.serviceAccount.name | default (include "operator.fullname" .) }}
{{- end }}

{{- define "operator.selectorLabels" -}}
app.kubernetes.io/name: {{ include "operator.name" . | quote }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "operator.labels" -}}
{{- $own := include "operator.selectorLabels" . | fromYaml }}
{{- $_ := set $own "app.kubernetes.io/version" .Chart.AppVersion }}
{{- $_ = set $own "app.kubernetes.io/managed-by" .Release.Service }}
{{- $_ = set $own "helm.sh/chart" (printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" | trunc 63 | trimSuffix "-") }}
{{- merge $own (.Values.commonLabels | default dict) | toYaml }}
{{- end }}

{{/* The standard labels and further ones. Takes (list $ labels). */}}
{{- define "operator.labelsWith" -}}
{{ merge (include "operator.labels" (first .) | fromYaml) (last . | default dict) | toYaml }}
{{- end }}

{{/* The name and namespace of an object in the release's namespace. */}}
{{- define "operator.identity" -}}
name: {{ include "operator.fullname" . | quote }}
namespace: {{ .Release.Namespace | quote }}
{{- end }}

{{- define "operator.metadata" -}}
{{ include "operator.identity" . }}
labels:
  {{- include "operator.labels" . | nindent 2 }}
{{- end }}

{{- define "operator.image" -}}
{{- with .Values.image }}
{{- /* A number from a values file is a float, which would print as 1.234567e+06. */}}
{{- $tag := kindIs "string" .tag | ternary .tag (int64 .tag) | default $.Chart.AppVersion }}
{{- .repository }}{{ if .digest }}@{{ .digest }}{{ else }}:{{ $tag }}{{ end }}
{{- end }}
{{- end }}

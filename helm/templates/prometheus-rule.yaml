{{- if .Values.prometheusRule.enabled }}
{{- $release := printf "namespace=%q, job=%q" .Release.Namespace (include "operator.fullname" .) }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "operator.identity" . | nindent 2 }}
  labels:
    {{- include "operator.labelsWith" (list . .Values.prometheusRule.labels) | nindent 4 }}
spec:
  {{- .Files.Get "files/alerts.yaml" | replace "job=\"dubbo-metadata-operator\"" $release | trim | nindent 2 }}
{{- end }}

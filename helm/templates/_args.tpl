{{/*
Refuses the address of a center or a registry when it is malformed or holds a secret, which anyone who can read the
Deployment would see. No message quotes it. Takes (list "path.in.values" server).
*/}}
{{- define "operator.checkServer" -}}
{{- $path := first . }}
{{- $server := last . }}
{{- $mend := printf "put it in a Secret and name that in %s.credentialsSecretRef.name" $path }}
{{- $secretName := "(?i:password|secret|token|access-?key|tls\\.key)" }}
{{- if or (regexMatch "://.*:.*@" $server.address) (regexMatch (printf "[?&;][^=&;]*%s[^=&;]*=" $secretName) $server.address) }}
  {{- fail (printf "%s.address must not hold a password; %s" $path $mend) }}
{{- end }}
{{- range $name, $_ := $server.parameters }}
  {{- if regexMatch $secretName $name }}
    {{- fail (printf "%s.parameters must not hold %q; %s" $path $name $mend) }}
  {{- end }}
{{- end }}
{{- if not (regexMatch "^[A-Za-z][A-Za-z0-9+.-]*://\\S+$" $server.address) }}
  {{- fail (printf "%s.address must look like zookeeper://host:2181" $path) }}
{{- end }}
{{- end }}

{{/* The flags that come from values, as a JSON list. */}}
{{- define "operator.args" -}}
{{- $args := list (print "--log-level=" .Values.logLevel) }}
{{- $center := .Values.metadataReport | default dict }}
{{- $spec := omit $center "address" }}
{{- if $center.address }}
  {{- include "operator.checkServer" (list "metadataReport" $center) }}
  {{- if and $center.registry (ne $center.registry.address "N/A") }}
    {{- include "operator.checkServer" (list "metadataReport.registry" $center.registry) }}
  {{- end }}
  {{- range $index, $registry := $center.registries }}
    {{- include "operator.checkServer" (list (printf "metadataReport.registries[%d]" $index) $registry) }}
  {{- end }}
  {{- $args = append $args (print "--address=" $center.address) }}
  {{- with $spec }}{{ $args = append $args (print "--center-spec=" (toRawJson .)) }}{{ end }}
{{- else if $spec }}
  {{- fail (printf "metadataReport.%s needs metadataReport.address" (keys $spec | sortAlpha | first)) }}
{{- end }}
{{- range .Values.shard.namespaces }}{{ $args = append $args (print "--namespace=" .) }}{{ end }}
{{- with .Values.shard.selector }}{{ $args = append $args (print "--selector=" .) }}{{ end }}
{{- with .Values.shard.centerSelector }}{{ $args = append $args (print "--center-selector=" .) }}{{ end }}
{{- range .Values.plugins.modules }}{{ $args = append $args (print "--plugin=" .) }}{{ end }}
{{- /* The kubelet expands $(NAME) and turns $$ into $, and a Java name may hold either. */}}
{{- toJson $args | replace "$" "$$" }}
{{- end }}

{{- if and .Values.rbac.create .Values.rbac.aggregate }}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ print (include "operator.clusterName" .) ":view" | quote }}
  labels:
    {{- include "operator.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [metadata.dubbo.io]
    resources: [appmetadatas, metadatacenters, servicedefinitions, servicenamemappings]
    verbs: [get, list, watch]
---
# No MetadataCenters: whoever edits one can send the operator's Secrets to any address, and lift `access`.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ print (include "operator.clusterName" .) ":edit" | quote }}
  labels:
    {{- include "operator.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
    rbac.authorization.k8s.io/aggregate-to-admin: "true"
rules:
  - apiGroups: [metadata.dubbo.io]
    resources: [appmetadatas, servicedefinitions, servicenamemappings]
    verbs: [create, update, patch, delete, deletecollection]
{{- end }}

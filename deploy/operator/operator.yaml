# Rendered from the chart by `npx vitest run test/install/templates --update`.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: dubbo-metadata-operator
  namespace: dubbo-metadata
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
  name: dubbo-metadata-operator:dubbo-metadata:centers
rules:
  - apiGroups:
      - metadata.dubbo.io
    resources:
      - metadatacenters
    verbs:
      - list
      - watch
  - apiGroups:
      - metadata.dubbo.io
    resources:
      - metadatacenters/status
    verbs:
      - patch
  - apiGroups:
      - apiextensions.k8s.io
    resources:
      - customresourcedefinitions
    resourceNames:
      - appmetadatas.metadata.dubbo.io
      - servicedefinitions.metadata.dubbo.io
      - servicenamemappings.metadata.dubbo.io
    verbs:
      - get
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
  name: dubbo-metadata-operator:dubbo-metadata:records
rules:
  - apiGroups:
      - metadata.dubbo.io
    resources:
      - appmetadatas
      - servicedefinitions
      - servicenamemappings
    verbs:
      - list
      - watch
      - patch
  - apiGroups:
      - metadata.dubbo.io
    resources:
      - appmetadatas/status
      - servicedefinitions/status
      - servicenamemappings/status
    verbs:
      - patch
  - apiGroups:
      - ""
    resources:
      - events
    verbs:
      - create
      - patch
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: dubbo-metadata-operator:dubbo-metadata:view
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups:
      - metadata.dubbo.io
    resources:
      - appmetadatas
      - metadatacenters
      - servicedefinitions
      - servicenamemappings
    verbs:
      - get
      - list
      - watch
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: dubbo-metadata-operator:dubbo-metadata:edit
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
    rbac.authorization.k8s.io/aggregate-to-admin: "true"
rules:
  - apiGroups:
      - metadata.dubbo.io
    resources:
      - appmetadatas
      - servicedefinitions
      - servicenamemappings
    verbs:
      - create
      - update
      - patch
      - delete
      - deletecollection
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
  name: dubbo-metadata-operator:dubbo-metadata:centers
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: dubbo-metadata-operator:dubbo-metadata:centers
subjects:
  - kind: ServiceAccount
    name: dubbo-metadata-operator
    namespace: dubbo-metadata
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
  name: dubbo-metadata-operator:dubbo-metadata:records
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: dubbo-metadata-operator:dubbo-metadata:records
subjects:
  - kind: ServiceAccount
    name: dubbo-metadata-operator
    namespace: dubbo-metadata
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
  name: dubbo-metadata-operator
  namespace: dubbo-metadata
rules:
  - apiGroups:
      - ""
    resources:
      - secrets
    verbs:
      - list
      - watch
  - apiGroups:
      - coordination.k8s.io
    resources:
      - leases
    verbs:
      - create
  - apiGroups:
      - coordination.k8s.io
    resources:
      - leases
    resourceNames:
      - dubbo-metadata-operator
    verbs:
      - get
      - update
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
  name: dubbo-metadata-operator
  namespace: dubbo-metadata
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: dubbo-metadata-operator
subjects:
  - kind: ServiceAccount
    name: dubbo-metadata-operator
    namespace: dubbo-metadata
---
apiVersion: v1
kind: Service
metadata:
  name: dubbo-metadata-operator
  namespace: dubbo-metadata
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/instance: dubbo-metadata-operator
  ports:
    - name: metrics
      port: 8080
      targetPort: metrics
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: dubbo-metadata-operator
  namespace: dubbo-metadata
  labels:
    app.kubernetes.io/instance: dubbo-metadata-operator
    app.kubernetes.io/name: dubbo-metadata-operator
    app.kubernetes.io/version: 0.1.0
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: dubbo-metadata-operator
      app.kubernetes.io/instance: dubbo-metadata-operator
  template:
    metadata:
      labels:
        app.kubernetes.io/instance: dubbo-metadata-operator
        app.kubernetes.io/name: dubbo-metadata-operator
        app.kubernetes.io/version: 0.1.0
    spec:
      serviceAccountName: dubbo-metadata-operator
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: operator
          image: dubbo-metadata-operator:0.1.0
          imagePullPolicy: IfNotPresent
          args:
            - operator
            - --operator-namespace=$(POD_NAMESPACE)
            - --leader-elect=true
            - --leader-election-id=dubbo-metadata-operator
            - --metrics-bind-address=:8080
            - --health-probe-bind-address=:8081
            - --log-level=info
          env:
            - name: POD_NAMESPACE
              valueFrom:
                fieldRef:
                  fieldPath: metadata.namespace
          ports:
            - name: metrics
              containerPort: 8080
            - name: probes
              containerPort: 8081
          livenessProbe:
            failureThreshold: 6
            httpGet:
              path: /healthz
              port: probes
            periodSeconds: 20
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /readyz
              port: probes
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            limits:
              memory: 512Mi
            requests:
              cpu: 100m
              memory: 128Mi
          securityContext:
            allowPrivilegeEscalation: false
            capabilities:
              drop:
                - ALL
            readOnlyRootFilesystem: true
          terminationMessagePolicy: FallbackToLogsOnError
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels:
                    app.kubernetes.io/name: dubbo-metadata-operator
                    app.kubernetes.io/instance: dubbo-metadata-operator

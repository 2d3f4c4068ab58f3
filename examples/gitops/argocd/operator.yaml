apiVersion: argoproj.io/v1alpha1
kind: Application
metadata:
  name: dubbo-metadata-operator
  namespace: argocd
spec:
  project: default
  source:
    repoURL: https://git.example.com/platform/dubbo-metadata-operator.git
    targetRevision: main
    path: helm
    helm:
      valuesObject:
        image:
          repository: registry.example.com/dubbo-metadata-operator
        metadataReport:
          address: zookeeper://zk.example.com:2181
  destination:
    server: https://kubernetes.default.svc
    namespace: dubbo-metadata
  syncPolicy:
    automated:
      prune: true
      selfHeal: true
    syncOptions: [CreateNamespace=true]

apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata:
  name: dubbo-metadata-operator
  namespace: flux-system
spec:
  url: https://git.example.com/platform/dubbo-metadata-operator.git
  ref:
    branch: main
  interval: 10m
---
apiVersion: helm.toolkit.fluxcd.io/v2
kind: HelmRelease
metadata:
  name: dubbo-metadata-operator
  namespace: flux-system
spec:
  interval: 10m
  releaseName: dubbo-metadata-operator
  targetNamespace: dubbo-metadata
  install:
    createNamespace: true
  chart:
    spec:
      chart: helm
      sourceRef:
        kind: GitRepository
        name: dubbo-metadata-operator
  values:
    image:
      repository: registry.example.com/dubbo-metadata-operator
    metadataReport:
      address: zookeeper://zk.example.com:2181

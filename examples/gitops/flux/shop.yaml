# Flux does not create a `targetNamespace`. It is here, and not with the records, so that pruning them leaves it alone.
apiVersion: v1
kind: Namespace
metadata:
  name: shop
---
# Give the Kustomization of the application's Deployments `dependsOn: [{name: shop-metadata}]`.
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata:
  name: shop-metadata
  namespace: flux-system
spec:
  interval: 10m
  retryInterval: 30s
  sourceRef:
    kind: GitRepository
    name: dubbo-metadata-operator
  path: ./examples/gitops/shop
  targetNamespace: shop
  prune: true
  # Ready once the centers hold every record.
  wait: true
  timeout: 2m

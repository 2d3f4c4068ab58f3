apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - metadata.yaml
commonAnnotations:
  # The records of a pruned resource stay this long, so that a renamed one can take them over.
  metadata.dubbo.io/removal-delay: 30s
  # In Argo CD, the Deployments of the same Application then wait until these are Healthy.
  argocd.argoproj.io/sync-wave: "-1"

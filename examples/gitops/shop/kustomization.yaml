apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - metadata.yaml
# In Argo CD, the Deployments of the same Application then wait until these are Healthy.
commonAnnotations:
  argocd.argoproj.io/sync-wave: "-1"

apiVersion: v1
kind: Namespace
metadata:
  name: hillside
  # Pruning the namespace would delete its fields' volumes, also those that are to be kept.
  annotations:
    kustomize.toolkit.fluxcd.io/prune: disabled
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
  labels:
    pod-security.kubernetes.io/enforce: restricted

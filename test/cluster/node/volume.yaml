apiVersion: v1
kind: PersistentVolume
metadata: {name: "@NODE@-@NUMBER@"}
spec:
  storageClassName: local
  capacity: {storage: 10Gi}
  accessModes: [ReadWriteOnce]
  local: {path: "@STATE@/@NODE@/volumes/@NUMBER@"}
  nodeAffinity:
    required:
      nodeSelectorTerms:
      - matchExpressions: [{key: kubernetes.io/hostname, operator: In, values: ["@NODE@"]}]

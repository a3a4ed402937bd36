apiVersion: v1
kind: Namespace
metadata:
  name: parlour
  labels:
    pod-security.kubernetes.io/enforce: restricted

apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: replication
spec:
  podSelector:
    matchLabels: {app: redis}
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: redis}
        - podSelector:
            matchLabels: {app: sentinel}
      ports:
        - port: redis
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sentinel
spec:
  podSelector:
    matchLabels: {app: sentinel}
  ingress:
    - from:
        - podSelector:
            matchLabels: {tier: service}
        - podSelector:
            matchLabels: {app: redis}
        - podSelector:
            matchLabels: {app: sentinel}
      ports:
        - port: sentinel

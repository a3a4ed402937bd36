# Each Redis and Sentinel gets a fixed address. It follows the pod from node to node, also while the
# pod is not ready. Its name differs from the pod's name, because inside a pod that name gives the
# pod's own address, which changes.
apiVersion: v1
kind: Service
metadata: {name: redis-0-ip}
spec:
  selector: {statefulset.kubernetes.io/pod-name: redis-0}
  publishNotReadyAddresses: true
  ports: [{name: redis, port: 6379, targetPort: redis}]
---
apiVersion: v1
kind: Service
metadata: {name: redis-1-ip}
spec:
  selector: {statefulset.kubernetes.io/pod-name: redis-1}
  publishNotReadyAddresses: true
  ports: [{name: redis, port: 6379, targetPort: redis}]
---
apiVersion: v1
kind: Service
metadata: {name: redis-2-ip}
spec:
  selector: {statefulset.kubernetes.io/pod-name: redis-2}
  publishNotReadyAddresses: true
  ports: [{name: redis, port: 6379, targetPort: redis}]
---
apiVersion: v1
kind: Service
metadata: {name: sentinel-0-ip}
spec:
  selector: {statefulset.kubernetes.io/pod-name: sentinel-0}
  publishNotReadyAddresses: true
  ports: [{name: sentinel, port: 26379, targetPort: sentinel}]
---
apiVersion: v1
kind: Service
metadata: {name: sentinel-1-ip}
spec:
  selector: {statefulset.kubernetes.io/pod-name: sentinel-1}
  publishNotReadyAddresses: true
  ports: [{name: sentinel, port: 26379, targetPort: sentinel}]
---
apiVersion: v1
kind: Service
metadata: {name: sentinel-2-ip}
spec:
  selector: {statefulset.kubernetes.io/pod-name: sentinel-2}
  publishNotReadyAddresses: true
  ports: [{name: sentinel, port: 26379, targetPort: sentinel}]

# This patch changes k8s/redis.yaml. The pod redis-0 keeps its volume, and is the first primary.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: redis
spec:
  replicas: 3
  podManagementPolicy: Parallel  # The primary waits for the others when it starts.
  template:
    spec:
      shareProcessNamespace: true  # The pod's first process then reaps the script's children.
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app: redis}
      containers:
        - name: redis
          envFrom:
            - configMapRef: {name: sentinel-members}
          env:
            - name: POD
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - {name: ME, value: $(POD)-ip}
          readinessProbe: {exec: {command: [sh, /sentinel/ready.sh]}, periodSeconds: 3}
          volumeMounts:
            - {name: scripts, mountPath: /sentinel, readOnly: true}
      volumes:
        - {name: scripts, configMap: {name: sentinel-scripts}}

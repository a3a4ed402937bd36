# Changes to k8s/redis.yaml. redis-0 keeps its volume, and is the first primary.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: redis
spec:
  replicas: 3
  podManagementPolicy: Parallel  # the primary waits for the others
  template:
    spec:
      shareProcessNamespace: true  # for a first process that reaps the script's helper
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

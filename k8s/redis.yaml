apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: redis
spec:
  serviceName: redis
  replicas: 1
  selector:
    matchLabels: {app: redis}
  template:
    metadata:
      labels: {app: redis, tier: store}
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: redis:7.2
          workingDir: /data
          # This script repairs the end of the append-only file, which a power cut can tear.
          command: [sh, /repair/repair.sh]
          # With `appendfsync always`, the data survives a power cut too.
          # Never use `everysec`. It can delay the write itself, so that even a kill loses data.
          args: [
            redis-server, --dir, /data, --requirepass, $(REDISCLI_AUTH), --save, "",
            --appendonly, "yes", --appendfsync, "no",
            --maxmemory, 1024mb, --maxmemory-policy, noeviction,
          ]
          env:
            - name: REDISCLI_AUTH
              valueFrom: {secretKeyRef: {name: parlour, key: redis-password}}
          ports:
            - {name: redis, containerPort: 6379}
          startupProbe: {exec: {command: [redis-cli, -e, ping]}, periodSeconds: 2, failureThreshold: 300}
          readinessProbe: {exec: {command: [redis-cli, -e, ping]}, timeoutSeconds: 5}
          livenessProbe: {tcpSocket: {port: redis}, timeoutSeconds: 5}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 2Gi}  # Rewriting the append-only file can take twice maxmemory.
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: repair, mountPath: /repair, readOnly: true}
      volumes:
        - {name: repair, configMap: {name: redis-repair}}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 8Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: redis
spec:
  selector: {app: redis}
  ports:
    - {name: redis, port: 6379, targetPort: redis}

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
          # A power cut can tear the end of the append-only file. docker-compose.yml has the same script.
          command:
            - sh
            - -c
            - |
              names=$$(grep -s ' type [bi]' appendonlydir/appendonly.aof.manifest | cut -d ' ' -f 2)
              after() { tail -c +$$((whole + 1)) "$$file" | grep -acx "$$1."; }
              for name in $$names; do
                file=appendonlydir/$$name
                report=$$("redis-check-$${name##*.}" "$$file" 2>&1) && continue
                whole=$$(echo "$$report" | sed -n 's/.*ok_up_to=\([0-9]*\),.*/\1/p')
                if [ -z "$$whole" ] || [ "$${names%"$$name"}" = "$$names" ] || [ "$$(after EXEC)" != 0 ] ||
                  { [ "$$(after MULTI)" != 1 ] && [ "$$(after '[*][0-9][0-9]*')" -gt 1 ]; }; then
                  echo "Redis's data is damaged before its end; docs/backup.md has the way out, which keeps every recorded result." >&2
                  exit 1
                fi
                copy=$$name.torn-$$(date +%Y%m%dT%H%M%S)
                cp "$$file" "$$copy" && truncate -s "$$whole" "$$file" || { rm -f "$$copy"; exit 1; }
                echo "Redis's file had a torn end, and was cut at its last whole transaction; the copy is $$PWD/$$copy." >&2
              done
              exec $$(command -v docker-entrypoint.sh) "$$@"
            - start-redis
          # `appendfsync always` survives a power cut too.
          # Never `everysec`: it can put the write off, so that a mere kill loses data.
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
            limits: {memory: 2Gi}  # twice maxmemory, for rewriting the append-only file
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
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

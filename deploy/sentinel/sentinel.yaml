apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: sentinel
spec:
  serviceName: sentinel
  replicas: 3
  podManagementPolicy: Parallel
  minReadySeconds: 5  # A new Sentinel hears from the others before the next one is replaced.
  selector:
    matchLabels: {app: sentinel}
  template:
    metadata:
      labels: {app: sentinel, tier: store}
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
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app: sentinel}
      containers:
        - name: sentinel
          image: redis:7.2
          workingDir: /data
          command: [sh, /sentinel/sentinel.sh]
          envFrom:
            - configMapRef: {name: sentinel-members}
          env:
            - name: REDISCLI_AUTH
              valueFrom: {secretKeyRef: {name: parlour, key: redis-password}}
            - name: POD
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - {name: ME, value: $(POD)-ip}
          ports:
            - {name: sentinel, containerPort: 26379}
          startupProbe: {tcpSocket: {port: sentinel}, periodSeconds: 2, failureThreshold: 60}
          readinessProbe: {exec: {command: [redis-cli, -e, -p, "26379", ping]}, timeoutSeconds: 5}
          livenessProbe: {tcpSocket: {port: sentinel}, timeoutSeconds: 5}
          resources:
            requests: {cpu: 100m, memory: 32Mi}
            limits: {memory: 128Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: scripts, mountPath: /sentinel, readOnly: true}
      volumes:
        - {name: scripts, configMap: {name: sentinel-scripts}}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 1Gi}

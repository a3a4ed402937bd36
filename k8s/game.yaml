apiVersion: apps/v1
kind: Deployment
metadata:
  name: game
spec:
  # The autoscaler below sets the number of replicas.
  selector:
    matchLabels: {app: game}
  template:
    metadata:
      labels: {app: game, tier: service}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: game
          image: parlour
          args: [run, game]
          envFrom:
            - configMapRef: {name: settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom: {secretKeyRef: {name: parlour, key: redis-password}}
            - {name: PARLOUR_REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@redis:6379"}
          ports:
            - {name: ops, containerPort: 9464}
          startupProbe: {httpGet: {path: /healthz, port: ops}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: ops}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: ops}, periodSeconds: 5, timeoutSeconds: 3}
          resources:
            requests: {cpu: 500m, memory: 128Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: scenarios, mountPath: /roborally/scenarios, readOnly: true}
            - {name: ais, mountPath: /roborally/ais, readOnly: true}
      volumes:
        - {name: tmp, emptyDir: {sizeLimit: 64Mi}}
        - {name: scenarios, configMap: {name: roborally-scenarios, optional: true}}
        - {name: ais, configMap: {name: roborally-ais, optional: true}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: game
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: game}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: game
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: game}
  minReplicas: 2
  maxReplicas: 8  # This equals streams.game_partitions. More workers would get no work.
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 80}

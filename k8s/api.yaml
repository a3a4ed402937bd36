apiVersion: apps/v1
kind: Deployment
metadata:
  name: api
spec:
  replicas: 2
  selector:
    matchLabels: {app: api}
  template:
    metadata:
      labels: {app: api, tier: service}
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
        - name: api
          image: parlour
          args: [run, api]
          envFrom:
            - configMapRef: {name: settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom: {secretKeyRef: {name: parlour, key: redis-password}}
            - {name: PARLOUR_REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@redis:6379"}
            - name: PGPASSWORD
              valueFrom: {secretKeyRef: {name: parlour, key: postgres-password}}
            - {name: PARLOUR_DATABASE_URL, value: "postgresql://parlour@postgres:5432/parlour"}
            - name: PARLOUR_ADMIN_TOKEN
              valueFrom: {secretKeyRef: {name: parlour, key: admin-token}}
          ports:
            - {name: http, containerPort: 8000}
            - {name: ops, containerPort: 9464}
          startupProbe: {httpGet: {path: /healthz, port: ops}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: ops}, timeoutSeconds: 5}
          # This probe does not use /readyz, because highscores and replays work without Redis.
          readinessProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 5, timeoutSeconds: 3}
          resources:
            requests: {cpu: 200m, memory: 256Mi}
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
  name: api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: api}
---
apiVersion: v1
kind: Service
metadata:
  name: api
spec:
  selector: {app: api}
  ports:
    - {name: http, port: 8000, targetPort: http}

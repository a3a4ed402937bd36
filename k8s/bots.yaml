apiVersion: apps/v1
kind: Deployment
metadata:
  name: bots
spec:
  replicas: 1  # One replica runs all summoned bots. A second one would have no work.
  selector:
    matchLabels: {app: bots}
  template:
    metadata:
      labels: {app: bots, tier: service}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
    spec:
      shareProcessNamespace: true  # The pod's first process then reaps the programs' children.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: bots
          image: parlour
          args: [run, bots]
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
            requests: {cpu: 200m, memory: 256Mi}
            limits: {memory: 2Gi}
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
  name: bots
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: bots}

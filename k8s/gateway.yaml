apiVersion: apps/v1
kind: Deployment
metadata:
  name: gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app: gateway}
  template:
    metadata:
      labels: {app: gateway, tier: service}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
    spec:
      terminationGracePeriodSeconds: 150  # This must be more than gateway.drain_seconds.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: gateway
          image: parlour
          args: [run, gateway]
          envFrom:
            - configMapRef: {name: settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom: {secretKeyRef: {name: parlour, key: redis-password}}
            - {name: PARLOUR_REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@redis:6379"}
          ports:
            - {name: hanze, containerPort: 7789}
            - {name: roborally, containerPort: 8888}
            - {name: hexchess, containerPort: 8090}
            - {name: okey, containerPort: 8091}
            - {name: catan-0-3, containerPort: 8092}
            - {name: catan-2016, containerPort: 8093}
            - {name: catan-1-0, containerPort: 8094}
            - {name: catan-1-0-ascii, containerPort: 8095}
            - {name: relay, containerPort: 7790}  # Only the API uses this port.
            - {name: ops, containerPort: 9464}
          startupProbe: {httpGet: {path: /healthz, port: ops}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: ops}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: ops}, periodSeconds: 5, timeoutSeconds: 3}
          resources:
            requests: {cpu: 500m, memory: 256Mi}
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
  name: gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: gateway}
---
apiVersion: v1
kind: Service
metadata:
  name: gateway
spec:
  type: LoadBalancer
  externalTrafficPolicy: Local  # This keeps the clients' addresses for gateway.max_per_address.
  selector: {app: gateway}
  ports:
    - {name: hanze, port: 7789, targetPort: hanze}
    - {name: roborally, port: 8888, targetPort: roborally}
    - {name: hexchess, port: 8090, targetPort: hexchess}
    - {name: okey, port: 8091, targetPort: okey}
    - {name: catan-0-3, port: 8092, targetPort: catan-0-3}
    - {name: catan-2016, port: 8093, targetPort: catan-2016}
    - {name: catan-1-0, port: 8094, targetPort: catan-1-0}
    - {name: catan-1-0-ascii, port: 8095, targetPort: catan-1-0-ascii}

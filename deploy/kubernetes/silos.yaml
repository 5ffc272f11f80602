apiVersion: apps/v1
kind: Deployment
metadata:
  name: sluice-silo
spec:
  selector:
    matchLabels: {app: sluice, role: silo}
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  template:
    metadata:
      labels: {app: sluice, role: silo, azure.workload.identity/use: "true"}
    spec:
      serviceAccountName: sluice
      # On SIGTERM a silo stores its fits, hands its blocks over and signs off, within 45 seconds.
      terminationGracePeriodSeconds: 60
      containers:
        - name: silo
          image: sluice
          args: [silo, --address, $(POD_IP), --urls, "http://0.0.0.0:5080"]
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
          envFrom:
            - configMapRef: {name: sluice}
          ports:
            - {name: health, containerPort: 5080}
            - {name: silo, containerPort: 11111}
            - {name: gateway, containerPort: 30000}
          # A silo takes its cores and its memory budget from these limits.
          resources:
            limits: {cpu: "4", memory: 8Gi}
          startupProbe:
            httpGet: {path: /health/ready, port: health}
            periodSeconds: 5
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /health/ready, port: health}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /health/live, port: health}
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext: {runAsNonRoot: true, allowPrivilegeEscalation: false}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: sluice-tls}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sluice-silo
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: sluice, role: silo}
---
# Orleans' ports are for the cluster's own pods only.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sluice-silo
spec:
  podSelector:
    matchLabels: {app: sluice, role: silo}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: sluice}

apiVersion: apps/v1
kind: Deployment
metadata:
  name: sluice-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: sluice, role: api}
  template:
    metadata:
      labels: {app: sluice, role: api, azure.workload.identity/use: "true"}
    spec:
      serviceAccountName: sluice
      terminationGracePeriodSeconds: 60
      containers:
        - name: api
          image: sluice
          args: [api, --urls, "http://0.0.0.0:5080"]
          env:
            - name: SLUICE_ADMIN_KEY
              valueFrom:
                secretKeyRef: {name: sluice-admin, key: key}
          envFrom:
            - configMapRef: {name: sluice}
          ports:
            - {name: http, containerPort: 5080}
          resources:
            limits: {cpu: "1", memory: 2Gi}
          # Leaves time for the Service to stop sending requests here.
          lifecycle:
            preStop:
              exec:
                command: [sleep, "5"]
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 5
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext: {runAsNonRoot: true, allowPrivilegeEscalation: false}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: sluice-tls}
---
# Put an ingress with HTTPS in front of this: tenants' keys travel in every request.
apiVersion: v1
kind: Service
metadata:
  name: sluice-api
spec:
  selector: {app: sluice, role: api}
  ports:
    - {name: http, port: 80, targetPort: http}

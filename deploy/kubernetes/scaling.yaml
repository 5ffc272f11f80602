# KEDA keeps one silo for every 8 unfinished valuations, which is what a silo of 4 cores runs at once.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: sluice-silo
spec:
  scaleTargetRef: {name: sluice-silo}
  minReplicaCount: 2
  maxReplicaCount: 20
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # A silo that leaves has its blocks replayed elsewhere, so they leave one at a time.
        scaleDown:
          policies:
            - {type: Pods, value: 1, periodSeconds: 60}
  triggers:
    - type: metrics-api
      metadata:
        url: http://sluice-api.sluice.svc/v1/cluster
        valueLocation: unfinished
        targetValue: "8"
        authMode: bearer
      authenticationRef: {name: sluice-admin}
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: sluice-admin
spec:
  secretTargetRef:
    - {parameter: token, name: sluice-admin, key: key}

# Set the image, the storage account and the identity, create the two secrets that docs/cluster.md describes, then:
#   kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: sluice
resources: [identity.yaml, silos.yaml, api.yaml, scaling.yaml]
images:
  - {name: sluice, newName: registry.example.com/sluice, newTag: 0.1.0}
configMapGenerator:
  - name: sluice
    literals:
      - SLUICE_STORAGE_ACCOUNT=youraccount
      - SLUICE_TLS_CERT=/tls/tls.crt
      - SLUICE_TLS_KEY=/tls/tls.key
      - SLUICE_TLS_CA=/tls/ca.crt

# A managed identity with the roles Storage Blob Data Contributor and Storage Table Data Contributor on the account.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: sluice
  annotations:
    azure.workload.identity/client-id: 00000000-0000-0000-0000-000000000000

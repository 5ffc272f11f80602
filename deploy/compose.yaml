# Azurite, two silos and the API, which is the only thing published.
#   export SLUICE_ADMIN_KEY=$(openssl rand -hex 32) AZURITE_KEY=$(openssl rand -base64 32)
#   docker compose -f deploy/compose.yaml up --build --scale silo=3
name: sluice

x-sluice: &sluice
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  stop_grace_period: 60s

x-storage: &storage
  SLUICE_STORAGE: DefaultEndpointsProtocol=http;AccountName=sluice;AccountKey=${AZURITE_KEY:?};BlobEndpoint=http://azurite:10000/sluice;TableEndpoint=http://azurite:10002/sluice

services:
  azurite:
    image: mcr.microsoft.com/azure-storage/azurite:3.35.0
    command: azurite --location /data --blobHost 0.0.0.0 --tableHost 0.0.0.0 --silent --skipApiVersionCheck --disableTelemetry
    environment:
      AZURITE_ACCOUNTS: sluice:${AZURITE_KEY:?}
    volumes: [state:/data]
    restart: unless-stopped

  silo:
    <<: *sluice
    command: [silo, --address, auto]
    environment: *storage
    depends_on: [azurite]
    deploy: {replicas: 2}

  api:
    <<: *sluice
    command: [api, --urls, "http://0.0.0.0:5080"]
    environment:
      <<: *storage
      SLUICE_ADMIN_KEY: ${SLUICE_ADMIN_KEY:?}
    ports: ["127.0.0.1:5080:5080"]
    depends_on: [silo]

volumes:
  state:

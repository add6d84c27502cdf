# Two API replicas and a worker, on PostgreSQL and a shared volume or S3. See docs/deployment.md.
x-swath: &swath
  build: .
  restart: unless-stopped
  environment:
    SWATH_PATHS: /imagery
    SWATH_DATABASE: postgres://swath:${POSTGRES_PASSWORD:?}@postgres/swath
    SWATH_STORAGE: ${SWATH_STORAGE:-/storage}
    SWATH_JWT_SECRET: ${SWATH_JWT_SECRET:?}
    # Passed through where they are set, for an s3:// storage.
    AWS_ENDPOINT_URL:
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_REGION:
  volumes:
    - ${IMAGERY:?}:/imagery:ro
    - storage:/storage
  depends_on:
    postgres: { condition: service_healthy }

services:
  api:
    <<: *swath
    command: serve --role api
    deploy: { replicas: 2 }
    ports: ['127.0.0.1:4000-4001:4000']

  worker:
    <<: *swath
    command: worker

  postgres:
    image: postgis/postgis:15-3.4
    environment:
      POSTGRES_USER: swath
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username swath
      interval: 2s
      retries: 30

volumes:
  postgres:
  storage:

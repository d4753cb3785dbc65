# export FAULTLINE_TOKEN=$(openssl rand -hex 24) NATS_TOKEN=t$(openssl rand -hex 24)
# docker compose -f deploy/compose.yaml up --build --scale worker=4
name: faultline

x-faultline: &faultline
  build: { context: .., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  environment:
    FAULTLINE_TOKEN: ${FAULTLINE_TOKEN:?set FAULTLINE_TOKEN to a secret}
    FAULTLINE_NATS: nats://${NATS_TOKEN:?set NATS_TOKEN to a secret}@nats:4222

services:
  # It needs no volume: the coordinator queues again whatever NATS loses.
  nats:
    image: nats:2.10
    command: ['--jetstream', '--auth', '${NATS_TOKEN}']
    restart: unless-stopped

  coordinator:
    <<: *faultline
    command: [coordinator, --listen, '0.0.0.0:7700', --metrics, '0.0.0.0:7701']
    ports: ['127.0.0.1:7700:7700', '127.0.0.1:7701:7701']
    volumes: ['data:/data']
    healthcheck:
      test: [CMD, faultline, status, --wait, 2s]

  worker:
    <<: *faultline
    command: [worker, --coordinator, 'coordinator:7700', --threads, '${WORKER_THREADS:-1}']
    volumes: ['cache:/cache']
    deploy: { replicas: 2 }

volumes:
  data:
  cache:

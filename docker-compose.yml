# This file works unchanged on Compose 1.29 and later. Your settings go into an optional .env file.
# See docs/deployment.md.

x-always: &always
  restart: unless-stopped
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}

x-environment: &environment
  PARLOUR_REDIS_URL: redis://redis:6379
  PARLOUR_OPS__PORT: ${PARLOUR_OPS__PORT:-9464}
  PARLOUR_BOTS__GATEWAY_HOST: gateway
  PARLOUR_ROBORALLY__SCENARIO_DIR: /roborally/scenarios
  PARLOUR_ROBORALLY__AI_DIR: /roborally/ais

x-folders:
  - &scenarios ${PARLOUR_ROBORALLY__SCENARIO_DIR:-empty}:/roborally/scenarios:ro
  - &ais ${PARLOUR_ROBORALLY__AI_DIR:-empty}:/roborally/ais:ro

x-checked: &checked
  doctor: {condition: service_completed_successfully}

x-parlour: &parlour
  <<: *always
  image: ${PARLOUR_IMAGE:-parlour}
  env_file: deploy/settings.env
  environment: *environment
  volumes: [*scenarios, *ais]
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  healthcheck:
    test:
      - CMD
      - python
      - -Sc
      - >-
        import socket; ops = socket.create_connection(("127.0.0.1", ${PARLOUR_OPS__PORT:-9464}));
        ops.sendall(b"GET /readyz HTTP/1.0\r\n\r\n"); assert b" 200 " in ops.recv(16), "not ready"
    interval: 5s
    timeout: 5s
    start_period: 60s
  # The API stops last, so that it can record every result.
  depends_on:
    <<: *checked
    redis: {condition: service_healthy}
    api: {condition: service_started}

services:
  # This container runs before the others, and then ends. It builds the image, and it makes `up`
  # fail if .env has a bad line.
  doctor:
    image: ${PARLOUR_IMAGE:-parlour}
    build:
      context: .
      args:
        PARLOUR_TARGET: ${PARLOUR_TARGET:-plain}
        PYTHON_IMAGE: ${PYTHON_IMAGE:-python:3.11-slim}
        PLUGINS: ${PLUGINS:-}
    command: [doctor, --settings-only]
    env_file: deploy/settings.env
    environment: *environment
    working_dir: /project
    volumes: [".:/project:ro"]
    # It runs as root, because it has to read a .env that only its owner is allowed to read.
    user: root
    cap_drop: [ALL]
    cap_add: [DAC_OVERRIDE]
    security_opt: ["no-new-privileges:true"]
    read_only: true
    network_mode: none

  gateway:
    <<: *parlour
    command: [run, gateway]
    ports:
      - ${PARLOUR_HOST:-0.0.0.0}:${PARLOUR_HANZE__PORT:-7789}:${PARLOUR_HANZE__PORT:-7789}
      - ${PARLOUR_HOST:-0.0.0.0}:${PARLOUR_ROBORALLY__PORT:-8888}:${PARLOUR_ROBORALLY__PORT:-8888}
      - ${PARLOUR_HOST:-0.0.0.0}:${PARLOUR_HEXCHESS__PORT:-8090}:${PARLOUR_HEXCHESS__PORT:-8090}
      - ${PARLOUR_HOST:-0.0.0.0}:${PARLOUR_OKEY__PORT:-8091}:${PARLOUR_OKEY__PORT:-8091}
      - ${PARLOUR_HOST:-0.0.0.0}:${PARLOUR_CATAN__PORT:-8092}:${PARLOUR_CATAN__PORT:-8092}
      - ${PARLOUR_HOST:-0.0.0.0}:${PARLOUR_CATAN__PORT_2016:-8093}:${PARLOUR_CATAN__PORT_2016:-8093}
      - ${PARLOUR_HOST:-0.0.0.0}:${PARLOUR_CATAN__PORT_1_0:-8094}:${PARLOUR_CATAN__PORT_1_0:-8094}
      - ${PARLOUR_HOST:-0.0.0.0}:${PARLOUR_CATAN__PORT_1_0_ASCII:-8095}:${PARLOUR_CATAN__PORT_1_0_ASCII:-8095}
    # The gateway stops first, because its running matches need the other services until they end.
    stop_grace_period: 1m${PARLOUR_GATEWAY__DRAIN_SECONDS:-120}s
    depends_on: [lobby, game, chat, bots]

  lobby:
    <<: *parlour
    command: [run, lobby]

  game:
    <<: *parlour
    command: [run, game]

  chat:
    <<: *parlour
    command: [run, chat]

  bots:
    <<: *parlour
    command: [run, bots]

  api:
    <<: *parlour
    command: [run, api]
    environment:
      <<: *environment
      PARLOUR_ADMIN_TOKEN: ${PARLOUR_ADMIN_TOKEN:-}
      PARLOUR_DATABASE_URL: postgresql://parlour@/parlour?host=/run/postgresql
      PARLOUR_ROBORALLY__REPLAY_DIR: /roborally/replays
    ports:
      - ${PARLOUR_HOST:-0.0.0.0}:${PARLOUR_API__PORT:-8000}:${PARLOUR_API__PORT:-8000}
    volumes:
      - *scenarios
      - *ais
      - ${PARLOUR_ROBORALLY__REPLAY_DIR:-replays}:/roborally/replays
      - api:/var/lib/parlour
      - postgres-socket:/run/postgresql:ro
    depends_on:
      <<: *checked
      redis: {condition: service_healthy}
      postgres: {condition: service_healthy}

  redis:
    <<: *always
    image: ${REDIS_IMAGE:-redis:7.2}
    depends_on: *checked
    working_dir: /data
    # A power cut can damage the end of the append-only file. Docker then restarts this container
    # without the others, so the repair has to run inside it.
    entrypoint: [sh, /repair/repair.sh]
    # Never use `appendfsync everysec`. It can delay the write itself, so that even a kill loses data.
    command: >-
      redis-server --dir /data --protected-mode no --save ""
      --appendonly yes --appendfsync ${PARLOUR_REDIS__FSYNC:-no}
      --maxmemory ${PARLOUR_REDIS__MAX_MEMORY_MB:-1024}mb --maxmemory-policy noeviction
    volumes: ["redis:/data", "./parlour/_redis_repair:/repair:ro"]
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 3s
      start_period: 2m

  postgres:
    <<: *always
    image: ${POSTGRES_IMAGE:-postgres:17}
    # PostgreSQL has no network, so it needs no password. Only the API can reach its socket.
    network_mode: none
    environment:
      POSTGRES_USER: parlour
      POSTGRES_DB: parlour
      POSTGRES_HOST_AUTH_METHOD: trust
      # From version 18 on, the image would keep its data in another folder.
      PGDATA: /var/lib/postgresql/data
    volumes:
      - ${POSTGRES_VOLUME:-postgres}:/var/lib/postgresql/data
      - postgres-socket:/var/run/postgresql
    healthcheck:
      # The check uses loopback, because the socket answers while the database is still being created.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=parlour]
      interval: 3s
      start_period: 2m

volumes:
  api:  # This holds the generated admin token.
  empty:  # This is mounted in place of a folder that the settings do not name.
  postgres:
  postgres-next:  # A new major version of PostgreSQL uses this. See docs/backup.md.
  postgres-socket:
  redis:
  replays:

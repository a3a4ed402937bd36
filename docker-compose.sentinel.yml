# This file goes on top of docker-compose.yml. It runs Redis as a primary, two replicas and three
# Sentinels. See docs/deployment.md.

# Docker's DNS forgets a stopped container, and gives its address to the next one. So each Redis and
# Sentinel has a fixed address.
x-addresses: &addresses
  extra_hosts:
    - redis:${SENTINEL_NETWORK:-10.77.89}.11
    - redis-2:${SENTINEL_NETWORK:-10.77.89}.12
    - redis-3:${SENTINEL_NETWORK:-10.77.89}.13
    - sentinel-1:${SENTINEL_NETWORK:-10.77.89}.21
    - sentinel-2:${SENTINEL_NETWORK:-10.77.89}.22
    - sentinel-3:${SENTINEL_NETWORK:-10.77.89}.23

x-parlour: &parlour
  <<: *addresses
  environment:
    PARLOUR_REDIS_URL: redis+sentinel://sentinel-1:26379,sentinel-2:26379,sentinel-3:26379/parlour

x-members: &members
  REDISES: redis redis-2 redis-3
  SENTINELS: sentinel-1 sentinel-2 sentinel-3

x-scripts: &scripts ./deploy/sentinel:/sentinel:ro
x-repair: &repair ./parlour/_redis_repair:/repair:ro

x-member: &member
  <<: *addresses
  image: ${REDIS_IMAGE:-redis:7.2}
  restart: unless-stopped
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}
  init: true
  working_dir: /data

x-redis: &redis
  <<: *member
  depends_on:
    doctor: {condition: service_completed_successfully}
  entrypoint: [sh, /repair/repair.sh, sh, /sentinel/redis.sh]
  command: >-
    redis-server --dir /data --protected-mode no --save ""
    --appendonly yes --appendfsync ${PARLOUR_REDIS__FSYNC:-no}
    --maxmemory ${PARLOUR_REDIS__MAX_MEMORY_MB:-1024}mb --maxmemory-policy noeviction
  healthcheck:
    test: [CMD, sh, /sentinel/ready.sh]
    interval: 3s
    start_period: 2m

x-sentinel: &sentinel
  <<: *member
  # The Sentinels stop before the Redises, so that they do not mistake `down` for a failure.
  depends_on: [redis, redis-2, redis-3]
  entrypoint: [sh, /sentinel/sentinel.sh]
  healthcheck:
    test: [CMD, redis-cli, -e, -p, "26379", ping]
    interval: 3s
    start_period: 2m

services:
  doctor:
    environment:
      PARLOUR_REDIS_URL: redis+sentinel://sentinel-1:26379,sentinel-2:26379,sentinel-3:26379/parlour
  gateway: *parlour
  lobby: *parlour
  game: *parlour
  chat: *parlour
  bots: *parlour
  api:
    <<: *parlour
    # The other services start after the API, and stop before it.
    depends_on:
      redis-2: {condition: service_healthy}
      redis-3: {condition: service_healthy}
      sentinel-1: {condition: service_healthy}
      sentinel-2: {condition: service_healthy}
      sentinel-3: {condition: service_healthy}

  # This Redis keeps the volume of a deployment without replicas, and is the first primary.
  redis:
    <<: *redis
    environment: {<<: *members, ME: redis}
    volumes: ["redis:/data", *scripts, *repair]
    networks: {default: {ipv4_address: "${SENTINEL_NETWORK:-10.77.89}.11"}}

  redis-2:
    <<: *redis
    environment: {<<: *members, ME: redis-2}
    volumes: ["redis-2:/data", *scripts, *repair]
    networks: {default: {ipv4_address: "${SENTINEL_NETWORK:-10.77.89}.12"}}

  redis-3:
    <<: *redis
    environment: {<<: *members, ME: redis-3}
    volumes: ["redis-3:/data", *scripts, *repair]
    networks: {default: {ipv4_address: "${SENTINEL_NETWORK:-10.77.89}.13"}}

  sentinel-1:
    <<: *sentinel
    environment: {<<: *members, ME: sentinel-1}
    volumes: ["sentinel-1:/data", *scripts]
    networks: {default: {ipv4_address: "${SENTINEL_NETWORK:-10.77.89}.21"}}

  sentinel-2:
    <<: *sentinel
    environment: {<<: *members, ME: sentinel-2}
    volumes: ["sentinel-2:/data", *scripts]
    networks: {default: {ipv4_address: "${SENTINEL_NETWORK:-10.77.89}.22"}}

  sentinel-3:
    <<: *sentinel
    environment: {<<: *members, ME: sentinel-3}
    volumes: ["sentinel-3:/data", *scripts]
    networks: {default: {ipv4_address: "${SENTINEL_NETWORK:-10.77.89}.23"}}

networks:
  default:
    ipam:
      config:
        - subnet: ${SENTINEL_NETWORK:-10.77.89}.0/24
          ip_range: ${SENTINEL_NETWORK:-10.77.89}.128/25  # The other containers use these.

volumes:
  redis-2:
  redis-3:
  sentinel-1:
  sentinel-2:
  sentinel-3:

name: baton

services:
  baton:
    build: .
    init: true
    stop_grace_period: 30s
    restart: unless-stopped
    ports:
      - ${BATON_PUBLISH:-127.0.0.1:4000}:4000
    environment:
      BATON_STORE_URL: esdb://eventstore:2113?tls=false
      BATON_REDIS_URL: redis://redis:6379
      BATON_SECRET: ${BATON_SECRET:?Set BATON_SECRET in .env, and keep it with your backups}
      BATON_ADMIN_KEY: ${BATON_ADMIN_KEY:?Set BATON_ADMIN_KEY in .env, with at least 16 characters}
      BATON_PUBLIC_URL: ${BATON_PUBLIC_URL:-}
      # Passed on if they are set.
      BATON_IDENTITY_SECRET:
      BATON_TRUSTED_PROXIES:
      BATON_WRITE_KEY:
    volumes:
      - baton:/data
    networks: [default, databases]
    depends_on:
      eventstore:
        condition: service_healthy
      redis:
        condition: service_healthy

  eventstore:
    # EventStoreDB has had this name since version 25. 26.0 is a long-term support release.
    image: &eventstore-image kurrentplatform/kurrentdb:26.0.3
    platform: linux/amd64
    restart: unless-stopped
    environment:
      # No TLS or accounts: only the services on the internal network can reach it.
      KURRENTDB_INSECURE: "true"
      KURRENTDB_RUN_PROJECTIONS: None
    volumes:
      - eventstore:/var/lib/kurrentdb
    networks: [databases]
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:2113/health/live"]
      interval: 5s
      timeout: 5s
      retries: 24

  # Erased events stay on EventStoreDB's disk until a scavenge, so this starts one every day.
  scavenge:
    image: *eventstore-image
    platform: linux/amd64
    init: true
    restart: unless-stopped
    entrypoint:
      - sh
      - -c
      - while curl --fail --silent --show-error --data '' http://eventstore:2113/admin/scavenge; do sleep 86400; done
    networks: [databases]
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://eventstore:2113/health/live"]
      interval: 5s
    depends_on:
      eventstore:
        condition: service_healthy

  redis:
    image: redis:7.4.2-alpine
    restart: unless-stopped
    # BullMQ breaks if Redis evicts its keys.
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes:
      - redis:/data
    networks: [databases]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 5s
      retries: 12

networks:
  databases:
    internal: true

volumes:
  baton:
  eventstore:
  redis:

# Clew and its Neo4j. Set NEO4J_PASSWORD in docker/.env first: see docs/deployment.md.
name: clew

x-clew: &clew
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  app:
    <<: *clew
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set it in docker/.env, 8 characters or more with no slash}
      # These are passed on only if they are set.
      CLEW_EDITOR_PASSWORD:
      CLEW_VIEWER_PASSWORD:
      CLEW_OIDC_ISSUER:
      CLEW_OIDC_CLIENT_ID:
      CLEW_OIDC_CLIENT_SECRET:
      CLEW_OIDC_TRUST_EMAIL:
      CLEW_EDITORS:
      CLEW_VIEWERS:
      CLEW_URL:
      CLEW_ALLOWED_HOSTS:
      CLEW_LOAD_FOLDERS:
      CLEW_SCHEDULER:
    ports:
      - "127.0.0.1:${CLEW_PORT:-8501}:8501"
    volumes:
      - workspace:/workspace
    networks: [default, database, cluster]

  # Whoever reaches a Dask scheduler can run code on its workers, so neither is published.
  scheduler:
    <<: *clew
    profiles: [cluster]
    command: >-
      dask scheduler --host 0.0.0.0 --port 8786 --no-dashboard --dashboard-address 127.0.0.1:0
    networks: [cluster]
    healthcheck:
      test: ["CMD", "python", "-c", "import socket; socket.create_connection(('127.0.0.1', 8786), 5)"]
      interval: 15s
      start_period: 1m

  worker:
    <<: *clew
    profiles: [cluster]
    command: >-
      dask worker tcp://scheduler:8786 --nthreads ${CLEW_WORKER_THREADS:-2} --no-nanny
      --no-dashboard --dashboard-address 127.0.0.1:0
    depends_on: [scheduler]
    deploy:
      replicas: ${CLEW_WORKERS:-2}
    networks: [cluster]
    healthcheck:
      disable: true  # the image's own check is of the app

  neo4j:
    # Pinned to a patch release, because the two "internal" settings below are undocumented.
    image: neo4j:5.26.30-community
    restart: unless-stopped
    stop_grace_period: 1m
    # The image turns each NEO4J_ variable into a setting ("_" is ".", "__" is "_"), and an
    # unknown setting stops the server. So NEO4J_PASSWORD must not be passed in here.
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?set it in docker/.env, 8 characters or more with no slash}
      NEO4J_server_http_enabled: "false"
      NEO4J_server_https_enabled: "false"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      NEO4J_server_memory_heap_max__size: ${CLEW_NEO4J_HEAP:-1g}
      NEO4J_server_memory_pagecache_size: ${CLEW_NEO4J_PAGECACHE:-256m}
      NEO4J_server_jvm_additional: -XX:+ExitOnOutOfMemoryError
      NEO4J_db_memory_transaction_max: 512m
      NEO4J_db_tx__log_preallocate: "false"
      NEO4J_db_store_files_preallocate: "false"
      NEO4J_db_tx__log_rotation_size: 16M
      NEO4J_db_tx__log_rotation_retention__policy: keep_none
      NEO4J_db_checkpoint_interval_time: 1m
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
      NEO4J_server_directories_import: import
      NEO4J_internal_dbms_cypher__ip__blocklist: "0.0.0.0/0,::/0"
      NEO4J_internal_dbms_bolt_netty__server__shutdown__quiet__period: "0"
    volumes:
      - neo4j-data:/data
      - neo4j-logs:/logs
    networks: [database]
    healthcheck:
      # No sign-in here: repeated failures with a changed password would lock the user out.
      test: ["CMD", "bash", "-c", ": </dev/tcp/127.0.0.1/7687"]
      interval: 5s
      timeout: 5s
      retries: 5
      start_period: 2m

networks:
  database:
    internal: true
  cluster:
    internal: true

volumes:
  workspace:
  neo4j-data:
  neo4j-logs:

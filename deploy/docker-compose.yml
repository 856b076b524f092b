# `docker compose up` in this folder is the only step. SCADA's log then shows a one-time link to the control room.
# For a case of your own: TDRC_CASES=/folder/of/cases TDRC_CASE=/cases/NAME docker compose up
# .env names the project, and with it the volumes. They hold one grid's history: give a second case its own, with -p NAME.

# Every container runs as the user who owns the secrets, and each mounts only its own.
x-locked: &locked
  user: "1654:1654"
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-service: &service
  <<: *locked
  restart: unless-stopped
  stop_grace_period: 40s

x-start: &start
  TDRC_GATEWAY__START: ${TDRC_START:-}

x-health: &health
  interval: 15s
  timeout: 10s
  retries: 4
  start_period: 2m

x-platform: &platform
  HOME: /tmp
  TDRC_PLATFORM__CASE: ${TDRC_CASE:-demo}
  TDRC_PLATFORM__CLOCK: ${TDRC_CLOCK:-gateway}
  TDRC_PLATFORM__DATA: /data
  TDRC_PLATFORM__SECRETS: /secrets
  TDRC_PLATFORM__LISTEN: 0.0.0.0
  TDRC_PLATFORM__MQTT: mqtts://mosquitto:8883
  TDRC_PLATFORM__SCADAURL: https://scada:7001
  TDRC_PLATFORM__FORECASTURL: https://forecast:7002
  TDRC_PLATFORM__LOGFORMAT: json

services:
  setup:
    <<: *locked
    build: { context: .., dockerfile: deploy/Dockerfile, target: setup }
    image: tdrc/setup:0.2.0
    pull_policy: build
    command: [setup, /secrets, --check]
    network_mode: none
    environment:
      <<: [*platform, *start]
    volumes:
      - rtu-gateway-data:/data:ro
      - ${TDRC_CASES:-./cases}:/cases:ro
      - authority-secrets:/secrets/authority
      - observer-secrets:/secrets/observer
      - mosquitto-secrets:/secrets/mosquitto
      - postgres-secrets:/secrets/postgres
      - rtu-gateway-secrets:/secrets/rtu-gateway
      - fep-secrets:/secrets/fep
      - scada-secrets:/secrets/scada
      - ems-dispatch-secrets:/secrets/ems-dispatch
      - forecast-secrets:/secrets/forecast

  postgres:
    <<: *service
    image: postgres:15.18-bookworm
    command: [-c, ssl=on, -c, ssl_cert_file=/secrets/tls.crt, -c, ssl_key_file=/secrets/tls.key]
    environment:
      POSTGRES_USER: tdrc
      POSTGRES_DB: tdrc
      POSTGRES_PASSWORD_FILE: /secrets/database-password
      # This user does not own the volume's root, so the data goes one folder down.
      PGDATA: /var/lib/postgresql/data/tdrc
    tmpfs: [/tmp, "/var/run/postgresql:mode=1777"]
    shm_size: 256m
    volumes:
      - postgres-secrets:/secrets:ro
      - postgres-data:/var/lib/postgresql/data
    healthcheck:
      <<: *health
      interval: 5s
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, tdrc]
    depends_on:
      setup: { condition: service_completed_successfully }

  mosquitto:
    <<: *service
    image: eclipse-mosquitto:2.0.22
    volumes:
      - mosquitto-secrets:/secrets:ro
      - ./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
    healthcheck:
      <<: *health
      interval: 5s
      test: [CMD, mosquitto_sub, -h, localhost, -p, "8883", -t, tdrc/v1/clock, -E,
        --cafile, /secrets/ca.crt, --cert, /secrets/tls.crt, --key, /secrets/tls.key]
    depends_on:
      setup: { condition: service_completed_successfully }

  rtu-gateway:
    <<: *service
    build: { context: .., dockerfile: deploy/Dockerfile, target: rtu-gateway }
    image: tdrc/rtu-gateway:0.2.0
    pull_policy: build
    environment:
      <<: [*platform, *start]
      TDRC_PLATFORM__SERVICEPORT: "7003"
      TDRC_GATEWAY__SCADAWAITSECONDS: "90"
      TDRC_GATEWAY__SPEED: ${TDRC_SPEED:-1}
      TDRC_GATEWAY__FEP__PORT: "19998"
      TDRC_GATEWAY__ADVERTISEDHOST: rtu-gateway
      TDRC_GATEWAY__EXPORTFOLDER: /lists
    volumes:
      - rtu-gateway-secrets:/secrets:ro
      - rtu-gateway-data:/data
      - lists:/lists
      - ${TDRC_CASES:-./cases}:/cases:ro
    healthcheck:
      <<: *health
      test: [CMD, dotnet, /app/Tdrc.Gateway.dll, probe]
    depends_on:
      setup: { condition: service_completed_successfully }
      mosquitto: { condition: service_healthy }

  fep:
    <<: *service
    build: { context: .., dockerfile: deploy/Dockerfile, target: fep }
    image: tdrc/fep:0.2.0
    pull_policy: build
    environment:
      <<: *platform
      TDRC_PLATFORM__SERVICEPORT: "7004"
      TDRC_FEP__POINTLIST: /lists/points.csv
    volumes:
      - fep-secrets:/secrets:ro
      - fep-data:/data
      - lists:/lists:ro
    healthcheck:
      <<: *health
      test: [CMD, dotnet, /app/Tdrc.Fep.dll, probe]
    depends_on:
      mosquitto: { condition: service_healthy }

  scada:
    <<: *service
    build: { context: .., dockerfile: deploy/Dockerfile, target: scada }
    image: tdrc/scada:0.2.0
    pull_policy: build
    environment:
      <<: *platform
      TDRC_PLATFORM__SERVICEPORT: "7001"
      TDRC_SCADA__PORT: "8443"
      TDRC_SCADA__PUBLICURL: https://localhost:8443
      TDRC_SCADA__DATABASE: postgres://tdrc@postgres:5432/tdrc?sslmode=verify-full&sslrootcert=/secrets/ca.crt
      TDRC_SCADA__DATABASEPASSWORDFILE: /secrets/database-password
    volumes:
      - scada-secrets:/secrets:ro
      - scada-data:/data
      - ${TDRC_CASES:-./cases}:/cases:ro
    ports: ["127.0.0.1:8443:8443"]
    healthcheck:
      <<: *health
      test: [CMD, dotnet, /app/Tdrc.Scada.dll, probe]
    depends_on:
      mosquitto: { condition: service_healthy }
      postgres: { condition: service_healthy }

  forecast:
    <<: *service
    build: { context: .., dockerfile: deploy/Dockerfile, target: forecast }
    image: tdrc/forecast:0.2.0
    pull_policy: build
    environment:
      <<: *platform
      TDRC_PLATFORM__SERVICEPORT: "7002"
    volumes:
      - forecast-secrets:/secrets:ro
      - forecast-data:/data
      - ${TDRC_CASES:-./cases}:/cases:ro
    healthcheck:
      <<: *health
      test: [CMD, dotnet, /app/Tdrc.Forecast.dll, probe]
    depends_on:
      mosquitto: { condition: service_healthy }

  ems-dispatch:
    <<: *service
    build: { context: .., dockerfile: deploy/Dockerfile, target: ems-dispatch }
    image: tdrc/ems-dispatch:0.2.0
    pull_policy: build
    environment:
      <<: *platform
      TDRC_PLATFORM__SERVICEPORT: "7005"
    volumes:
      - ems-dispatch-secrets:/secrets:ro
      - ems-dispatch-data:/data
      - ${TDRC_CASES:-./cases}:/cases:ro
    healthcheck:
      <<: *health
      test: [CMD, dotnet, /app/Tdrc.Ems.dll, probe]
    depends_on:
      mosquitto: { condition: service_healthy }

volumes:
  authority-secrets:
  observer-secrets:
  mosquitto-secrets:
  postgres-secrets:
  rtu-gateway-secrets:
  fep-secrets:
  scada-secrets:
  ems-dispatch-secrets:
  forecast-secrets:
  postgres-data:
  rtu-gateway-data:
  fep-data:
  scada-data:
  ems-dispatch-data:
  forecast-data:
  lists:

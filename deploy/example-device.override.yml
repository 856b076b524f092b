# The example inverter in the place of a wind farm of the demo grid:
#   docker compose -f docker-compose.yml -f example-device.override.yml up
# `docker compose logs -f inverter` shows what it is sent and what it gives. Its port stays inside the compose network.
x-outside: &outside
  environment:
    TDRC_PLATFORM__OUTSIDELINKS: /example/compose-links.csv
    TDRC_PLATFORM__OUTSIDEPOINTS: /example/points.csv
  volumes:
    - ../examples/inverter:/example:ro

services:
  rtu-gateway: *outside

  fep: *outside

  inverter:
    image: python:3.12.11-slim-bookworm
    command: [python3, /example/inverter.py, --listen, 0.0.0.0]
    init: true
    user: "1654:1654"
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    volumes:
      - ../examples/inverter:/example:ro

# Lets a third party's master read the three simulated RTUs, over TLS with the observer's certificate:
#   docker compose -f docker-compose.yml -f outside-master.override.yml up
# For a master on another machine, set TDRC_MASTER_ADDRESS to this machine's address.
services:
  setup:
    command: [setup, /secrets, --check, --host, "${TDRC_MASTER_ADDRESS:-127.0.0.1}"]

  rtu-gateway:
    environment:
      TDRC_GATEWAY__MASTERS__LISTEN: 0.0.0.0
      TDRC_GATEWAY__MASTERS__PORT: "2404"
      TDRC_GATEWAY__MASTERS__PEERNAMES: observer
    ports: ["${TDRC_MASTER_ADDRESS:-127.0.0.1}:2404-2406:2404-2406"]

# Real RTUs in place of the simulated ones. Put points.csv and links.csv in ./equipment, then:
#   TDRC_CLOCK=system TDRC_CASE=/cases/NAME docker compose -f docker-compose.yml -f real-rtus.override.yml up
services:
  rtu-gateway:
    profiles: [simulated]

  fep:
    environment:
      TDRC_FEP__POINTLIST: /equipment/points.csv
    volumes:
      - ${TDRC_EQUIPMENT:-./equipment}:/equipment:ro

# The demo with Prometheus and Grafana, for this machine only:
#   docker compose -f deploy/compose.yaml up --build
name: recyclerd

services:
  recyclerd:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    # No TLS and no tokens, which is why every port is published on loopback.
    command: [serve, --demo, --insecure]
    ports:
      - 127.0.0.1:7450:7450
      - 127.0.0.1:7451:7451
    volumes:
      - lists:/data
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 15s

  prometheus:
    image: prom/prometheus:v3.5.0
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./prometheus:/etc/prometheus:ro

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/recycling.json
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro

volumes:
  lists:

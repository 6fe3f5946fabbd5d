apiVersion: 1
providers:
  - name: recyclerd
    folder: recyclerd
    type: file
    options:
      path: /etc/grafana/dashboards

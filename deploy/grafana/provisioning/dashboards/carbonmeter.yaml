apiVersion: 1
providers:
  - name: carbonmeter
    type: file
    options: {path: /etc/grafana/dashboards}

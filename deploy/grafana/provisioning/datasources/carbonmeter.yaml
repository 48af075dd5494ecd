apiVersion: 1
datasources:
  - name: carbonmeter
    uid: carbonmeter
    type: grafana-postgresql-datasource
    url: database:5432
    user: grafana
    jsonData: {database: carbonmeter, sslmode: disable, postgresVersion: 1500, maxOpenConns: 5}
    secureJsonData:
      password: $GRAFANA_DATABASE_PASSWORD

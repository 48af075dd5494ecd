#!/bin/sh
# Hashes the two passwords, and starts the broker.
set -eu
: "${BROKER_COLLECTOR_PASSWORD:?}" "${BROKER_GATEWAY_PASSWORD:?}"
cd /mosquitto/data
umask 077
rm -f passwords access
printf 'carbonmeter:%s\ngateway:%s\n' "$BROKER_COLLECTOR_PASSWORD" "$BROKER_GATEWAY_PASSWORD" >passwords
mosquitto_passwd -U passwords
cp /mosquitto/config/access access
[ "$(id -u)" != 0 ] || chown -R mosquitto:mosquitto .
exec mosquitto -c /mosquitto/config/mosquitto.conf

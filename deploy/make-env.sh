#!/bin/sh
# Writes .env beside compose.yaml, with new random passwords.
set -eu
cd "$(dirname "$0")"
case "${1:-}" in
'' | *[!A-Za-z0-9.-]*)
    echo "Give the name under which people reach the server: make-env.sh carbon.example.com" >&2
    exit 2
    ;;
esac
if [ -e .env ]; then
    echo "$PWD/.env exists, and the database may already have its passwords. Edit it instead." >&2
    exit 2
fi
umask 077
{
    echo "COMPOSE_PROJECT_NAME=carbonmeter"
    echo "SERVER_NAME=$1"
    for name in DATABASE_ADMIN DATABASE BROKER_COLLECTOR BROKER_GATEWAY GRAFANA_ADMIN GRAFANA_DATABASE; do
        echo "${name}_PASSWORD=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')"
    done
} >.env
[ -e secrets.env ] || echo "# The plans' own CARBONMETER_SECRET_ variables go here." >secrets.env
echo "Wrote $PWD/.env"

# shellcheck shell=bash

compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || apt_install postgresql
postgres_bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
postgres_dir=$CI_TEMP/postgres
postgres_port=$(free_port)

# PostgreSQL refuses to run as root.
as_postgres() {
  if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

mkdir "$postgres_dir"
echo test-password >"$postgres_dir/password"
[ "$(id -u)" != 0 ] || chown -R postgres "$postgres_dir"

as_postgres "$postgres_bin/initdb" -D "$postgres_dir/data" --username baton --no-sync \
  --auth scram-sha-256 --pwfile "$postgres_dir/password" --encoding UTF8 --locale C >/dev/null

on_exit as_postgres "$postgres_bin/pg_ctl" stop --silent -D "$postgres_dir/data" -m immediate
as_postgres "$postgres_bin/pg_ctl" start --silent -D "$postgres_dir/data" -l "$postgres_dir/log" \
  -o "-h 127.0.0.1 -p $postgres_port -k '' -c max_connections=300"

export BATON_TEST_POSTGRES_URL=postgres://baton:test-password@127.0.0.1:$postgres_port/postgres

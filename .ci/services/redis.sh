# shellcheck shell=bash

command -v redis-server >/dev/null || apt_install redis-server
redis_port=$(free_port)

redis-server --bind 127.0.0.1 --port "$redis_port" --dir "$CI_TEMP" --save '' \
  >"$CI_TEMP/redis.log" 2>&1 &
on_exit kill $!
wait_until redis-cli -p "$redis_port" ping

export BATON_TEST_REDIS_URL=redis://127.0.0.1:$redis_port

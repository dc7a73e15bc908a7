# shellcheck shell=bash

conda_install mailpit mailpit
mailpit_smtp=127.0.0.1:$(free_port)
mailpit_api=127.0.0.1:$(free_port)

mailpit --quiet --smtp "$mailpit_smtp" --listen "$mailpit_api" --database "$CI_TEMP/mailpit.db" \
  --max 0 --disable-version-check --smtp-disable-rdns \
  --smtp-auth-accept-any --smtp-auth-allow-insecure >"$CI_TEMP/mailpit.log" 2>&1 &
on_exit kill $!
wait_until mailpit readyz --listen "$mailpit_api"

export BATON_TEST_MAILPIT_SMTP=smtp://$mailpit_smtp
export BATON_TEST_MAILPIT_URL=http://$mailpit_api

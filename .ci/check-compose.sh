# shellcheck shell=bash
# Needs no Docker engine: it checks the file, and starts nothing.

conda_install docker-compose docker-compose
BATON_SECRET=placeholder BATON_ADMIN_KEY=placeholder docker-compose config --quiet

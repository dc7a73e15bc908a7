# shellcheck shell=bash
# Each test file launches its own browser, so there is nothing to start.

command -v chromium >/dev/null || apt_install chromium fonts-liberation

BATON_TEST_CHROMIUM=$(command -v chromium)
export BATON_TEST_CHROMIUM

# shellcheck shell=bash
# Each test file launches its own browser, so there is nothing to start.

{ command -v chromium && command -v chromium-headless-shell; } >/dev/null ||
  apt_install chromium chromium-headless-shell fonts-liberation

BATON_TEST_CHROMIUM=$(command -v chromium)
export BATON_TEST_CHROMIUM

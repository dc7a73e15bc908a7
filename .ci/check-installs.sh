#!/usr/bin/env bash
# Installs Baton and runs its demo: from a tarball on this Node, and in every way on the newest LTS
# line of Node with the newest npm.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/lib.sh

node scripts/check-install.js tarball

newest_lts=26
newest_node=$CI_TOOLS/node-$newest_lts
[ -x "$newest_node/bin/node" ] ||
  micromamba create -q -y -p "$newest_node" -c conda-forge "nodejs=$newest_lts"

PATH=$newest_node/bin:$PATH npm install --silent --global --prefix "$CI_TEMP/npm" npm@latest
PATH=$CI_TEMP/npm/bin:$newest_node/bin:$PATH node scripts/check-install.js

# shellcheck shell=bash
# Installs Baton in every way, and runs its demo, on the newest LTS line of Node with the newest npm.

newest_lts=26
newest_node=$CI_TOOLS/node-$newest_lts
[ -x "$newest_node/bin/node" ] ||
  micromamba create -q -y -p "$newest_node" -c conda-forge "nodejs=$newest_lts"

PATH=$newest_node/bin:$PATH npm install --silent --global --prefix "$CI_TEMP/npm" npm@latest
PATH=$CI_TEMP/npm/bin:$newest_node/bin:$PATH node scripts/check-install.js

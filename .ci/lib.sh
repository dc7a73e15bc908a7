# shellcheck shell=bash
# What the scripts in services/ share. Each is sourced, starts one service on loopback with its
# files under $CI_TEMP, exports the variables that its tests read, and registers its own stop.

CI_TEMP=$(mktemp -d)
# PostgreSQL runs as another user when this runs as root.
chmod 711 "$CI_TEMP"
CI_TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/baton-ci
exit_commands=()

# on_exit COMMAND...: runs when the check ends, however it ends.
on_exit() {
  exit_commands+=("$(printf '%q ' "$@")")
}

clean_up() {
  for command in "${exit_commands[@]}"; do eval "$command" || true; done
  rm -rf "$CI_TEMP"
}
trap clean_up EXIT

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() {
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"
}

# conda_install PACKAGE PROGRAM: puts a conda-forge program on the PATH, unless it is there already.
conda_install() {
  command -v "$2" >/dev/null && return
  local prefix=$CI_TOOLS/$1
  [ -x "$prefix/bin/$2" ] || micromamba create -q -y -p "$prefix" -c conda-forge "$1"
  PATH=$PATH:$prefix/bin
}

free_port() {
  node -e "const server = net.createServer().listen(0, '127.0.0.1', () => {
    console.log(String(server.address().port));
    server.close();
  })"
}

# wait_until COMMAND...: tries for 30 seconds.
wait_until() {
  for _ in $(seq 150); do
    "$@" >/dev/null 2>&1 && return
    sleep 0.2
  done
  echo "Gave up waiting for: $*" >&2
  return 1
}

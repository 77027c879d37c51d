#!/usr/bin/env bash
# Runs the README's commands in a fresh clone, but for the tests, which CI runs itself.
set -euo pipefail
clone=$(mktemp -d)/shigen
trap 'rm -rf "$(dirname "$clone")"' EXIT
git clone --quiet "$(dirname "$0")/.." "$clone"
cd "$clone"

# JupyterLab would never return, so it is stopped once it is serving.
jupyter() {
  env jupyter "$@" --no-browser --allow-root 2>jupyter.log &
  for _ in $(seq 120); do
    if grep -q 'is running at' jupyter.log; then break; fi
    sleep 1
  done
  kill $!
  grep 'is running at' jupyter.log
}

sed -n '/^```sh/,/^```/p' README.md | grep -vE '^(```|make test|pytest)' >../commands.sh
set -v
source ../commands.sh

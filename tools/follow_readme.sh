#!/usr/bin/env bash
# Runs the README's commands in this checkout, but for the tests, which CI runs itself.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
# pip puts a copy of shigen in place of make's editable one, which make must then put back.
trap "rm -rf '$scratch' '$PWD/.venv/.usable' '$PWD/.venv/.installed'" EXIT

# JupyterLab would never return, so it is stopped once it is serving.
jupyter() {
  env jupyter "$@" --no-browser --allow-root 2>"$scratch/jupyter.log" &
  for _ in $(seq 120); do
    if grep -q 'is running at' "$scratch/jupyter.log"; then break; fi
    sleep 1
  done
  kill $!
  grep 'is running at' "$scratch/jupyter.log"
}

# The new workspace goes into the scratch folder, not beside the checkout.
sed -n '/^```sh/,/^```/p' README.md | grep -vE '^(```|make test|pytest)' |
  sed 's|\.\./|"$scratch"/|' >"$scratch/commands.sh"
set -v
source "$scratch/commands.sh"

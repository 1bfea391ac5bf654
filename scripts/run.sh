#!/usr/bin/env bash
# Builds and runs Orogen, first installing any system package that it lacks. Arguments go to `orogen`.
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
source "$root/scripts/system-packages.sh"

case "${1:-}" in
    export | render) want_compute ;;
    check | shader | nodes | presets | new | completions | help | -h | --help | -V | --version) ;;
    *) want_compute; want_window ;;
esac
install_missing
exec cargo run --release --locked --manifest-path "$root/Cargo.toml" -- "$@"

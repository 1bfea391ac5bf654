#!/usr/bin/env bash
# Runs the tests on the adapter and then on the CPU, first installing any system package that they lack.
# With arguments it runs `cargo test` once, with those.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

want_compute
want_window
want_test_screen
command -v git >/dev/null || want git git git
install_missing
if [ $# -gt 0 ]; then
    exec cargo test --locked --workspace "$@"
fi
cargo test --locked --workspace
# These need an adapter whatever the device, or run on both already.
skipped=(devices differential drivers eye window)
# These do their work on the CPU whatever the device, or evaluate next to nothing.
skipped+=(architecture engines frozen_v2 ground links manual released_flags tile_caches upgrade valley)
OROGEN_DEVICE=cpu cargo test --locked --workspace --test suite -- $(printf -- '--skip %s:: ' "${skipped[@]}")

#!/usr/bin/env bash
# Runs the tests on the adapter and then on the CPU, first installing any system package that they lack.
# With arguments it runs `cargo test` once, with those.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

want_compute
want_window
want_test_screen
install_missing
if [ $# -gt 0 ]; then
    exec cargo test --locked "$@"
fi
cargo test --locked
# Those that are skipped need an adapter whatever the device, or run on both already.
OROGEN_DEVICE=cpu cargo test --locked --test suite -- --skip devices:: --skip drivers:: --skip eye:: --skip window::

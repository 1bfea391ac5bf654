#!/usr/bin/env bash
# Runs the tests, first installing any system package that they lack. Arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

want_compute
want_window
want_test_screen
install_missing
exec cargo test --locked "$@"

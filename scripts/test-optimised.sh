#!/usr/bin/env bash
# Tests the numeric code as a release builds it: every frozen graph's exact bits, and the CPU's compiler.
# It needs no graphics driver, so it runs on any system.
set -euo pipefail
cd "$(dirname "$0")/.."

exec cargo test --locked --release --package orogen-runtime --package orogen-simd --tests "$@"

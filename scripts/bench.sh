#!/usr/bin/env bash
# Prints every speed ratio from one run, first installing what the peer library needs to build.
# A word as argument picks groups: kernels peers devices query level preview rewire compile scaling
# brushes erosion chain canvas memory.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

want_compute
if [ "$(uname -s)" = Linux ]; then
    command -v cmake >/dev/null || want cmake cmake cmake
    command -v c++ >/dev/null || want build-essential gcc-c++ gcc
    has_library 'libclang(-[0-9]+)?\.so' || want libclang-dev clang-devel clang
fi
install_missing
exec cargo bench --locked --features bench-peers --bench ratios -- "$@"

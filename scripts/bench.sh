#!/usr/bin/env bash
# Prints every speed ratio from one run, first installing the peers and what they need.
# A word as argument picks groups: kernels peers devices query level preview rewire compile scaling
# brushes erosion drafts locality sizes fastscape chain canvas memory.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

want_compute
if [ "$(uname -s)" = Linux ]; then
    command -v cmake >/dev/null || want cmake cmake cmake
    command -v c++ >/dev/null || want build-essential gcc-c++ gcc
    has_library 'libclang(-[0-9]+)?\.so' || want libclang-dev clang-devel clang
fi
want_python
install_missing
pip_install target/peers fastscapelib==0.3.0
export OROGEN_BENCH_PYTHON=$PWD/target/peers/bin/python
exec cargo bench --locked --features bench-peers --bench ratios -- "$@"

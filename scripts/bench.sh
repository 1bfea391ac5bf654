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
python3 -c 'import ensurepip' 2>/dev/null || want python3-venv python3 python
install_missing
[ -d target/peers ] || python3 -m venv target/peers
export OROGEN_BENCH_PYTHON=$PWD/target/peers/bin/python
"$OROGEN_BENCH_PYTHON" -m pip install --quiet --disable-pip-version-check fastscapelib==0.3.0
exec cargo bench --locked --features bench-peers --bench ratios -- "$@"

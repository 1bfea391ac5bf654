#!/usr/bin/env bash
# Prints every speed ratio from one run, first installing the peers and what they need.
# A word as argument picks groups: kernels peers devices query level preview rewire compile scaling
# brushes erosion drafts locality maps sizes fastscape release chain canvas memory.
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

# The release of format version 2, with a program that times plain noise.
if [[ release == *"${1:-}"* ]]; then
    earlier=$PWD/target/release-2
    if [ ! -d "$earlier/src/bin/plain" ]; then
        mkdir -p "$earlier"
        git archive 261de0c | tar -x -C "$earlier"
        echo '[workspace]' >> "$earlier/Cargo.toml"
        mkdir -p "$earlier/src/bin/plain"
    fi
    cp -p benches/ratios/plain_noise.rs "$earlier/src/bin/plain"
    echo '#[allow(dead_code)] mod plain_noise;
        fn main() { println!("{:?}", plain_noise::times().unwrap()); }' > "$earlier/src/bin/plain/main.rs"
    cargo build --manifest-path "$earlier/Cargo.toml" --target-dir "$earlier/target" \
        --locked --release --no-default-features --bin plain
    export OROGEN_BENCH_RELEASE=$earlier/target/release/plain
fi
exec cargo bench --locked --features bench-peers --bench ratios -- "$@"

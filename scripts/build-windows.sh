#!/usr/bin/env bash
# Cross-builds orogen.exe and orogen-editor.exe on Linux, into target/windows. Arguments go to `cargo build`.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

target=x86_64-pc-windows-gnu
command -v x86_64-w64-mingw32-gcc >/dev/null || want gcc-mingw-w64-x86-64-win32 mingw64-gcc mingw-w64-gcc
if [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ]; then
    cargo=(cargo build)
elif command -v apt-get >/dev/null; then
    # Debian's Rust has the standard library's source, from which it can be built for any target.
    dpkg -s rustc-web cargo-web rust-web-src >/dev/null 2>&1 || missing+=(rustc-web cargo-web rust-web-src)
    cargo=(env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo build -Zbuild-std=std,panic_unwind)
else
    echo "First run: rustup target add $target" >&2
    exit 1
fi
install_missing
exec "${cargo[@]}" --locked --target "$target" --target-dir target/windows --features windowed "$@"

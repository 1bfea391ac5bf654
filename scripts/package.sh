#!/usr/bin/env bash
# Makes this system's packages in target/packages: an archive and a .deb on Linux, or a zip on Windows and macOS.
# It makes the Blender add-on's zip too. OROGEN names a program to pack, in place of building one.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | tr -d '\r')
triple=$(rustc -vV | sed -n 's/^host: //p')
name=orogen-$version-$triple
out=$PWD/target/packages
python=$(command -v python3 || command -v python)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
umask 022
mkdir -p "$out" "$work/$name"

build() {
    [ -n "${OROGEN:-}" ] || cargo build --release --locked "$@"
    program=${OROGEN:-target/release/orogen}
}

add_manual() {
    mkdir -p "$1"
    cp -R README.md ARCHITECTURE.md LICENSE docs "$1"
    "$python" packaging/notices.py "$triple" >"$1/THIRD-PARTY.txt"
}

for_linux() {
    want_compute
    install_missing
    build
    local tree=$work/$name
    install -Ds "$program" "$tree/bin/orogen"
    install -Dm644 packaging/orogen.desktop -t "$tree/share/applications"
    install -Dm644 packaging/icon.svg "$tree/share/icons/hicolor/scalable/apps/orogen.svg"
    install -Dm644 packaging/icon.png "$tree/share/icons/hicolor/256x256/apps/orogen.png"
    "$program" manual "$tree/share/man/man1"
    gzip -9n "$tree"/share/man/man1/*
    "$program" completions bash | install -Dm644 /dev/stdin "$tree/share/bash-completion/completions/orogen"
    "$program" completions zsh | install -Dm644 /dev/stdin "$tree/share/zsh/vendor-completions/_orogen"
    "$program" completions fish | install -Dm644 /dev/stdin "$tree/share/fish/vendor_completions.d/orogen.fish"
    add_manual "$tree/share/doc/orogen"
    tar -czf "$out/$name.tar.gz" --owner=0 --group=0 -C "$work" "$name"
    if command -v dpkg-deb >/dev/null; then
        for_debian "$tree"
    else
        echo "There is no dpkg-deb here, so no .deb was made." >&2
    fi
}

# The window's libraries are loaded only when one opens, so a server can do without them.
for_debian() {
    local root=$work/deb libc
    libc=$(objdump -T "$1/bin/orogen" | sed -n 's/.*GLIBC_\([0-9.]*\).*/\1/p' | sort -V | tail -n 1)
    mkdir -p "$root/DEBIAN"
    mv "$1" "$root/usr"
    mv "$root/usr/share/doc/orogen/LICENSE" "$root/usr/share/doc/orogen/copyright"
    ln -s copyright "$root/usr/share/doc/orogen/LICENSE"
    cat >"$root/DEBIAN/control" <<CONTROL
Package: orogen
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: The Orogen project
Section: graphics
Priority: optional
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: libc6 (>= $libc), libgcc-s1
Recommends: libvulkan1, mesa-vulkan-drivers | vulkan-icd, libxkbcommon-x11-0, libx11-xcb1, libxcursor1, libxi6, libwayland-client0
Description: node-graph terrain authoring for games
 Wire noise, brushes and erosion together, and export the land to Unity,
 Unreal, Godot, Blender or a GIS.
CONTROL
    dpkg-deb --root-owner-group --build "$root" "$out" >&2
}

# wgpu takes DXC from beside the program. Without it, DirectX 12 falls back on FXC, which is slow on large graphs.
for_windows() {
    build --features windowed
    cp "$program.exe" "$program-editor.exe" "$work/$name"
    local kit='/c/Program Files (x86)/Windows Kits/10' library
    for library in dxcompiler.dll dxil.dll; do
        cp "${DXC_FOLDER:-$kit/Redist/D3D/x64}/$library" "$work/$name"
    done
    add_manual "$work/$name"
    echo "dxcompiler.dll and dxil.dll are Microsoft's, and are redistributed under the terms of the Windows SDK." >>"$work/$name/THIRD-PARTY.txt"
    (cd "$work" && "$python" -m zipfile -c "$out/$name.zip" "$name")
}

for_macos() {
    build
    local contents=$work/$name/Orogen.app/Contents
    mkdir -p "$contents/MacOS" "$contents/Resources"
    cp "$program" "$contents/MacOS/orogen"
    sips -s format icns packaging/icon.png --out "$contents/Resources/icon.icns" >/dev/null
    sed "s/@VERSION@/$version/" packaging/Info.plist >"$contents/Info.plist"
    codesign --force --sign - "$work/$name/Orogen.app"
    add_manual "$work/$name"
    ditto -c -k --keepParent "$work/$name" "$out/$name.zip"
}

case "$triple" in
*linux*) for_linux ;;
*windows*) for_windows ;;
*darwin*) for_macos ;;
*) echo "There is no package for $triple." >&2 && exit 1 ;;
esac
(cd integrations/blender/orogen && "$python" -m zipfile -c "$out/orogen-$version-blender.zip" ./*.py blender_manifest.toml ../../../LICENSE)
ls "$out"

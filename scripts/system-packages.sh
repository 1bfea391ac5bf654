# Sourced by the other scripts: finds the system packages that are missing, and installs only those.
# Windows and macOS ship all that Orogen needs, so this does something only on Linux.

missing=()

# want APT DNF PACMAN: notes a package by its name for each package manager.
want() {
    if command -v apt-get >/dev/null; then missing+=("$1")
    elif command -v dnf >/dev/null; then missing+=("$2")
    else missing+=("$3")
    fi
}

# has_library PATTERN: whether a library's whole name, less any further version numbers, matches the extended regex.
has_library() {
    PATH="$PATH:/sbin:/usr/sbin" ldconfig -p | grep -E "^[[:space:]]*$1[.0-9]* " >/dev/null
}

has_vulkan_driver() {
    [ -n "${VK_DRIVER_FILES:-}${VK_ICD_FILENAMES:-}" ] && return
    compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null || compgen -G '/etc/vulkan/icd.d/*.json' >/dev/null
}

want_compute() {
    [ "$(uname -s)" = Linux ] || return 0
    command -v cc >/dev/null || want build-essential gcc gcc
    has_library libvulkan.so.1 || want libvulkan1 vulkan-loader vulkan-icd-loader
    has_vulkan_driver || want mesa-vulkan-drivers mesa-vulkan-drivers vulkan-swrast
}

want_window() {
    [ "$(uname -s)" = Linux ] || return 0
    has_library libxkbcommon-x11.so.0 || want libxkbcommon-x11-0 libxkbcommon-x11 libxkbcommon-x11
    has_library libX11-xcb.so.1 || want libx11-xcb1 libX11-xcb libx11
    has_library libXcursor.so.1 || want libxcursor1 libXcursor libxcursor
    has_library libXi.so.6 || want libxi6 libXi libxi
}

# The tests drive the real window on a screen of their own.
want_test_screen() {
    [ "$(uname -s)" = Linux ] || return 0
    command -v Xvfb >/dev/null || want xvfb xorg-x11-server-Xvfb xorg-server-xvfb
    command -v xdotool >/dev/null || want xdotool xdotool xdotool
}

want_python() {
    python3 -c 'import ensurepip' 2>/dev/null || want python3-venv python3 python
}

# pip_install FOLDER ARGUMENTS: installs into the virtual environment there, first making it if need be.
pip_install() {
    [ -d "$1" ] || python3 -m venv "$1"
    "$1/bin/python" -m pip install --quiet --disable-pip-version-check "${@:2}"
}

install_missing() {
    [ "${#missing[@]}" -gt 0 ] || return 0
    echo "Installing system packages: ${missing[*]}" >&2
    local as_root=(env)
    [ "$(id -u)" = 0 ] || as_root=(sudo env)
    if command -v apt-get >/dev/null; then
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
    elif command -v dnf >/dev/null; then
        "${as_root[@]}" dnf install -y "${missing[@]}"
    elif command -v pacman >/dev/null; then
        "${as_root[@]}" pacman -S --needed --noconfirm "${missing[@]}"
    else
        echo "There is no apt, dnf or pacman here. Install the equivalents of those packages, then run this again."
        return 1
    fi >&2
}

#!/usr/bin/env bash
# Runs the tests on SwiftShader, a second Vulkan driver, and then on the usual one under the Khronos validation layer.
# SwiftShader cannot draw in an Xlib window, so the tests of the real window and of a faulty driver stay on the usual one.
# Linux only. A first argument of `swiftshader` or `validation` picks one; the rest go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

find_swiftshader() {
    compgen -G '/usr/lib*/chromium*/vk_swiftshader_icd.json' | head -n 1
}

swiftshader() {
    find_swiftshader >/dev/null || want chromium chromium chromium
    install_missing
    local manifest
    manifest=$(find_swiftshader)
    VK_DRIVER_FILES=$manifest VK_ICD_FILENAMES=$manifest scripts/test.sh "$@"
}

validation() {
    compgen -G '/usr/share/vulkan/explicit_layer.d/*khronos_validation.json' >/dev/null ||
        want vulkan-validationlayers vulkan-validation-layers vulkan-validation-layers
    install_missing
    folder=$(mktemp -d)
    trap 'rm -r "$folder"' EXIT
    # Every process that the tests start opens the log afresh, which would empty a plain file.
    mkfifo "$folder/pipe"
    exec 3<>"$folder/pipe"
    cat "$folder/pipe" >"$folder/log" 3>&- &
    printf 'khronos_validation.%s\n' 'debug_action = VK_DBG_LAYER_ACTION_LOG_MSG' 'report_flags = error,info' \
        "log_filename = $folder/pipe" >"$folder/vk_layer_settings.txt"
    local status=0
    VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation VK_LAYER_SETTINGS_PATH=$folder scripts/test.sh "$@" 3>&- || status=$?
    exec 3>&-
    wait

    if grep 'Validation Error' "$folder/log" >&2; then
        return 1
    elif ! grep -q 'Validation Layer Active' "$folder/log"; then
        echo "The validation layer was never loaded." >&2
        return 1
    fi
    echo "The validation layer reported no error in $(grep -c 'Validation Layer Active' "$folder/log") instances."
    return "$status"
}

case "${1:-}" in
swiftshader | validation) "$@" ;;
*)
    swiftshader "$@"
    missing=()
    validation "$@"
    ;;
esac

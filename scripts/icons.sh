#!/usr/bin/env bash
# Makes the icon's other forms from packaging/icon.svg. Needs rsvg-convert and Python's Pillow.
set -euo pipefail
cd "$(dirname "$0")/../packaging"

rsvg-convert --width 256 icon.svg >icon.png
python3 -c 'import PIL.Image; PIL.Image.open("icon.png").save("icon.ico")'

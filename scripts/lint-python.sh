#!/usr/bin/env bash
# Runs ruff on all the Python, and mypy on all but its tests, first installing them into target/lint.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

python3 -c 'import ensurepip' 2>/dev/null || want python3-venv python3 python
install_missing
[ -d target/lint ] || python3 -m venv target/lint
PATH=$PWD/target/lint/bin:$PATH
python -m pip install --quiet --disable-pip-version-check mypy==2.5.0 numpy==1.26.4 ruff==0.17.8

ruff check .
ruff format --check .
mypy benches/ratios/fastscape_steps.py integrations/blender/orogen packaging/notices.py integrations/checks/{support,blender_session,cycles_picture}.py

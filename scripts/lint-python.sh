#!/usr/bin/env bash
# Runs ruff on all the Python, and mypy on all but its tests, first installing them into target/lint.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system-packages.sh

want_python
install_missing
pip_install target/lint mypy==2.5.0 numpy==1.26.4 ruff==0.17.8
PATH=$PWD/target/lint/bin:$PATH

ruff check .
ruff format --check .
mypy benches/ratios/fastscape_steps.py integrations/blender/orogen packaging/notices.py integrations/checks/{support,blender_session,cycles_picture}.py

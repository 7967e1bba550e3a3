#!/usr/bin/env bash
# Installs the wheel for Windows under a name in Persian letters, and runs tests/windows.py in Wine.
#   micromamba create -p FOLDER --platform win-64 -c conda-forge python
#   scripts/test-windows.sh FOLDER
set -euo pipefail
python=$(realpath "$1")/python.exe
cd "$(dirname "$0")/.."
scripts/setup.sh
scratch=$(mktemp -d)
export WINEPREFIX=$scratch/wine WINEDEBUG=-all LC_ALL=C.UTF-8
trap 'wineserver -k || true; rm -rf "$scratch"' EXIT
version=$(wine "$python" -c 'import sys; print(*sys.version_info[:2], sep=".", end="")' </dev/null 2>/dev/null | cat)
mkdir "$scratch/other"
ln -s "$scratch/other" "$WINEPREFIX/dosdevices/e:"
.venv/bin/uv build -q --wheel --out-dir "$scratch"
.venv/bin/uv pip install -q --python-platform x86_64-pc-windows-msvc --python-version "$version" \
    --only-binary :all: --target "$WINEPREFIX/drive_c/برنامه" "$scratch"/*.whl
cp docs/sample.png "$WINEPREFIX/drive_c/نمونه.png"
# Wine's own C runtime lacks functions that numpy calls, so that of the Python is used.
WINEDLLOVERRIDES=ucrtbase=n,b wine "$python" tests/windows.py </dev/null 2>&1 | cat

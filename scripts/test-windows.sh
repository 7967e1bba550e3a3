#!/usr/bin/env bash
# Unpacks the ZIP of scripts/package-windows.sh under a Persian name, and tries it in Wine:
# the command and the library by tests/windows.py, and the app through its launcher.
#   scripts/test-windows.sh FILE.zip
set -euo pipefail
zip=$(realpath "$1")
cd "$(dirname "$0")/.."
scripts/setup.sh
scratch=$(mktemp -d)
export WINEPREFIX=$scratch/wine WINEDEBUG=-all LC_ALL=C.UTF-8
trap 'wineserver -k || true; rm -rf "$scratch"' EXIT
wineboot --init </dev/null >/dev/null 2>&1
winecfg -v win10 </dev/null >/dev/null 2>&1
mkdir "$scratch/other"
ln -s "$scratch/other" "$WINEPREFIX/dosdevices/e:"
.venv/bin/python -m zipfile -e "$zip" "$WINEPREFIX/drive_c/برنامه من"
cp docs/sample.png "$WINEPREFIX/drive_c/نمونه.png"
# Wine's own C runtime lacks functions that numpy calls, so that of the Python is used.
export WINEDLLOVERRIDES=ucrtbase=n,b
wine 'C:\برنامه من\persian-ocr\python\python.exe' tests/windows.py </dev/null 2>&1 | cat
.venv/bin/python -m tests.windows_app

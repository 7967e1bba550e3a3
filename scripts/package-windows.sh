#!/usr/bin/env bash
# Builds one ZIP for 64-bit Windows: Python, the product, their licences and a launcher.
#   scripts/package-windows.sh [FILE.zip]      It needs micromamba, and runs on Linux.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
zip=$(realpath -m "${1:-$root/dist/persian-ocr-windows.zip}")
cd "$root"
command -v micromamba >/dev/null || { echo "Install micromamba, which fetches Python for Windows." >&2; exit 1; }
scripts/setup.sh
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
version=3.12 limit=$((250 * 1000 * 1000))
home=$scratch/persian-ocr
python=$home/python

MAMBA_ROOT_PREFIX=$scratch/mamba CONDA_PKGS_DIRS=$scratch/packages micromamba create -q -y -p "$python" \
    --platform win-64 --override-channels -c conda-forge --no-pyc --always-copy "python=$version" >/dev/null
mkdir "$home/licences"
cp LICENSE "$home/licences/persian-ocr.txt"
cp docs/models.md "$home/licences/training-data.md"
find "$scratch/packages" -type d -path '*/info/licenses' | while read -r own; do
    cp -r "$own" "$home/licences/$(basename "${own%/info/licenses}")"
done
find "$python" -name '*.pdb' -delete
rm "$python/DLLs/_wmi.pyd"  # Python does without it, and under Wine it crashes
rm -rf "${python:?}"/{.mambarc,bin,conda-meta,etc,include,lib,libs,share,Tools,Scripts,Library/{include,lib,share},Lib/{idlelib,site-packages,test,tkinter,turtledemo}}

# With pip, so that PyTorch can be added for learning.
packages=$python/Lib/site-packages
.venv/bin/uv build -q --wheel --out-dir "$scratch"
.venv/bin/uv pip install -q --python-platform x86_64-pc-windows-msvc --python-version "$version" --link-mode copy \
    --only-binary :all: --constraints versions.lock --target "$packages" "$scratch"/*.whl pip
rm -rf "${packages:?}"/{bin,*.dist-info/direct_url.json,cv2/opencv_videoio_ffmpeg*}
(cd "$packages" && find . -type f \( -ipath '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) \
    ! -name '*.py' -exec cp --parents -t "$home/licences" {} +)

# -E and -s keep out whatever other Python the computer has.
printf '%s\r\n' '@echo off' 'title persian-ocr' \
    '"%~dp0python\python.exe" -E -s -P -m persian_ocr.commands.app %*' 'if errorlevel 1 pause' >"$home/persian-ocr.bat"
printf '%s\r\n' $'\xef\xbb\xbf''این پوشه را از فایل فشرده بیرون بیاورید و روی persian-ocr.bat دوبار کلیک کنید. برنامه در مرورگر باز می‌شود.' \
    'تا وقتی کار می‌کنید پنجرهٔ سیاه را نبندید.' '' \
    'Unpack this folder, and double-click persian-ocr.bat. The app opens in your browser.' \
    'Leave the black window open while you work.' >"$home/README.txt"

(cd "$scratch" && "$root/.venv/bin/python" -m zipfile -c whole.zip persian-ocr)
size=$(stat -c %s "$scratch/whole.zip")
[ "$size" -lt "$limit" ] || { echo "The ZIP has $size bytes, and the limit is $limit." >&2; exit 1; }
mkdir -p "$(dirname "$zip")"
mv "$scratch/whole.zip" "$zip"
echo "$zip: $((size / 1000000)) MB"

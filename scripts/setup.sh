#!/usr/bin/env bash
# Makes .venv with the locked versions. With "dev", also everything that the tests need.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ "${1:-}" = dev ]; then
    packages=(chromium fonts-hosny-amiri fonts-liberation fonts-noto-core libfribidi0 poppler-utils
        qpdf tesseract-ocr tesseract-ocr-ara tesseract-ocr-fas)
    if ! command -v apt-get >/dev/null; then
        echo "The tests need your system's equivalents of: ${packages[*]}" >&2
    elif [ "$(dpkg-query -W -f='${db:Status-Status}\n' "${packages[@]}" 2>/dev/null | grep -cx installed)" -ne ${#packages[@]} ]; then
        as_root=()
        [ "$(id -u)" -eq 0 ] || as_root=(sudo)
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
    fi
fi

[ -x .venv/bin/python ] || python3 -m venv .venv
[ -x .venv/bin/uv ] || .venv/bin/python -m pip install -q --disable-pip-version-check uv
wanted=(--editable .)
[ "${1:-}" != dev ] || wanted=(--editable '.[dask,ocrd,ocrmypdf]' --group dev)
.venv/bin/uv pip install -q --compile-bytecode --python .venv --constraints versions.lock "${wanted[@]}"
.venv/bin/python -m compileall -q plugin  # uv leaves an editable package uncompiled

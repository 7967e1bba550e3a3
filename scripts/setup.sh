#!/usr/bin/env bash
# Makes .venv with the locked versions. With "dev", also everything that the tests need; with
# "train", also what training needs.
set -euo pipefail
cd "$(dirname "$0")/.."

system_packages() {
    packages=(chromium djvulibre-bin epubcheck fonts-hosny-amiri fonts-liberation fonts-noto-core
        fonts-sil-awami-nastaliq ghostscript libfribidi0 libharfbuzz-bin libreoffice-writer poppler-utils qpdf strace
        tesseract-ocr tesseract-ocr-ara tesseract-ocr-fas)
    command -v npm >/dev/null || packages+=(nodejs npm)
    [ "$1" != train ] || packages+=(fonts-arabeyes fonts-crosextra-caladea fonts-crosextra-carlito
        fonts-dejavu fonts-farsiweb fonts-freefarsi fonts-freefont-ttf fonts-hosny-thabit fonts-kacst
        fonts-kacst-one fonts-lemonada fonts-mathjax fonts-paktype fonts-sil-harmattan
        fonts-sil-lateef fonts-sil-scheherazade mate-backgrounds opencv-doc
        tuxpaint-stamps-default)
    if ! command -v apt-get >/dev/null; then
        echo "The tests need your system's equivalents of: ${packages[*]}" >&2
    elif [ "$(dpkg-query -W -f='${db:Status-Status}\n' "${packages[@]}" 2>/dev/null | grep -cx installed)" -ne ${#packages[@]} ]; then
        as_root=()
        [ "$(id -u)" -eq 0 ] || as_root=(sudo)
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
    fi
}

# They take as long as Python's packages, so the two are installed at once.
if [ -n "${1:-}" ]; then
    [ "$(id -u)" -eq 0 ] || ! command -v apt-get >/dev/null || in_turn=1  # sudo may ask for a password
    if [ -n "${in_turn:-}" ]; then
        system_packages "$1"
    else
        system_packages "$1" &
        installing=$!
    fi
fi

[ -x .venv/bin/python ] || python3 -m venv .venv
[ -x .venv/bin/uv ] || .venv/bin/python -m pip install -q --disable-pip-version-check uv
wanted=(--editable .)
[ -z "${1:-}" ] || wanted=(--editable '.[dask,fast,ocrd,ocrmypdf]' --group dev)
.venv/bin/uv pip install -q --compile-bytecode --python .venv --constraints versions.lock "${wanted[@]}"
# PyTorch stays out of the lock, since its builds differ by machine; pip finds a local one.
[ -z "${1:-}" ] || .venv/bin/python -m pip install -q --disable-pip-version-check torch==2.13.0
.venv/bin/python -m compileall -q plugin  # uv leaves an editable package uncompiled

# veraPDF checks our PDF/A files in the tests. Debian lacks it.
if [ -n "${1:-}" ] && [ ! -x .venv/verapdf/bin/verapdf ] && ! command -v verapdf >/dev/null; then
    if command -v micromamba >/dev/null; then
        micromamba create -q -y -p "$PWD/.venv/verapdf" --override-channels -c conda-forge verapdf >/dev/null
    else
        echo "Without veraPDF, or micromamba to fetch it, the tests of PDF/A are skipped." >&2
    fi
fi
[ -z "${installing:-}" ] || wait "$installing"

if [ "${1:-}" = train ]; then
    mkdir -p .venv/fonts
    cd .venv/fonts
    fetch() {  # a script, a pattern for styles, and the families that are wanted
        for family in "${@:3}"; do
            archive=$(npm pack --silent "@fontsource/$family@5")
            tar -xzf "$archive" --strip-components=2 --wildcards "*/$family-$1-$2.woff"
            rm "$archive"
        done
    }
    fetch arabic '[47]00-normal' alexandria almarai baloo-bhaijaan-2 beiruti cairo changa el-messiri \
        ibm-plex-sans-arabic lalezar mada markazi-text noto-naskh-arabic noto-sans-arabic readex-pro rubik \
        scheherazade-new tajawal zain
    fetch latin '[47]00-normal' abril-fatface courier-prime eb-garamond inter lato montserrat nunito open-sans \
        oswald poppins pt-serif roboto roboto-condensed roboto-slab source-code-pro source-sans-3 ubuntu
    fetch latin '[49]00-*' bodoni-moda playfair-display
fi

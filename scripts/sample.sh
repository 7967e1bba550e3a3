#!/usr/bin/env bash
# Sets up, and reads the sample page into out/.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh
.venv/bin/persian-ocr docs/sample.png out/ --format page --format txt --format html --quiet
cat out/sample.txt
echo "Wrote out/sample.xml, out/sample.txt and out/sample.html." >&2

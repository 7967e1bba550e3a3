"""python -m scripts.benchmark [FOLDER...]: persian-ocr and Tesseract on the same pages, in one run."""

import argparse
import tempfile
from pathlib import Path

import cv2

from scripts.benchmark import pages, scaling
from scripts.pages.sets import write_set

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "folders",
    type=Path,
    nargs="*",
    help="page images, with or without PAGE truth; generated if none",
)
parser.add_argument(
    "--only", action="append", default=[], metavar="PATTERN", help="pages so named, such as 'fas-*'"
)
parser.add_argument("-l", "--language", default="fas", help="for Tesseract")
parser.add_argument("--rounds", type=int, default=3, help="of the side-by-side timing")
parser.add_argument("--methods", action="store_true", help="the published methods too")
parser.add_argument("--brief", action="store_true", help="only the side-by-side table")
parser.add_argument("--archive", action="store_true", help="books of 70 and 700 pages too; slow")
arguments = parser.parse_args()
if arguments.rounds < 1:
    parser.error("--rounds must be 1 or more")

cv2.setNumThreads(1)
methods = ["pyramid", "inkspread", "rlsa-svm"] if arguments.methods else []
with tempfile.TemporaryDirectory() as name:
    scratch = Path(name)
    if not arguments.folders:
        write_set(scratch / "generated", 10, seed=100)
    images = pages.gather(arguments.folders or [scratch / "generated"], arguments.only, scratch)
    pages.side_by_side(images, arguments.language, methods, arguments.rounds, scratch)
    if not arguments.brief:
        pages.by_stage(images)
        pages.cold_start(images, arguments.language, scratch)
        scaling.growth(methods, scratch)
        scaling.long_files(scratch)
    if arguments.archive:
        scaling.archive(images[-1], scratch)

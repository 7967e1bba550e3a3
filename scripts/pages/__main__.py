"""python -m scripts.pages FOLDER: pages of every layout and kind of wear, each with its PAGE truth."""

import argparse
from pathlib import Path

from scripts.pages.sets import write_set

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("--count", type=int, default=20)
parser.add_argument("--seed", type=int, default=0)
arguments = parser.parse_args()
write_set(arguments.folder, arguments.count, arguments.seed)

"""python -m scripts.training.structure DATA WORK: train the networks of gaps and of structure.

Traced pages are kept in WORK. Empty it after a change to the layout network or to the generator.
"""

import argparse
from pathlib import Path

import cv2
import torch

from persian_ocr.graph import network
from scripts.training.structure.dataset import Sample, gap_samples, structure_samples, traced_pages
from scripts.training.structure.train import train

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="holds fonts/, text/, pdf/, tagged/ and word/")
parser.add_argument("work", type=Path, help="about 6 GB")
parser.add_argument("--pages", type=int, default=1300, help="how many are generated")
parser.add_argument("--only", choices=("gaps", "structure"))
arguments = parser.parse_args()

cv2.setNumThreads(1)
torch.set_num_threads(1)
arguments.work.mkdir(parents=True, exist_ok=True)


def samples(name: str, held_out: bool) -> list[Sample]:
    count, found = 100 if held_out else arguments.pages, list[Sample]()
    for path, traced in traced_pages(arguments.data, arguments.work, count, held_out):
        if name == "gaps":
            found += gap_samples(traced)
        elif traced.page.source != "pdf":
            found += structure_samples(traced, path.with_suffix(".read"))
    return found


for name, files, width, steps in (
    ("gaps", ("gaps",), 40, 7200),
    ("structure", network.STRUCTURE, 56, 18000),
):
    if arguments.only in (None, name):
        lessons, held_out = samples(name, False), samples(name, True)
        for seed, file in enumerate(files):
            target = Path(network.__file__).with_name(f"{file}.npz")
            train(lessons, held_out, target, width, steps, name == "structure", seed)

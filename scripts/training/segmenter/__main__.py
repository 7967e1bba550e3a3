"""python -m scripts.training.segmenter DATA WORK: generate pages, train and export.

Run again, it resumes.
"""

import argparse
from pathlib import Path

import cv2
import torch

from scripts.training.segmenter.train import export, train

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="holds fonts/ and text/")
parser.add_argument("work", type=Path, help="for generated pages and checkpoints; about 5 GB")
parser.add_argument("--steps", type=int, default=18000)
parser.add_argument("--pages", type=int, default=3000)
parser.add_argument(
    "--out",
    type=Path,
    default=Path(__file__).parents[3] / "plugin/persian_ocr/detect/segmenter.onnx",
)
arguments = parser.parse_args()

cv2.setNumThreads(1)
torch.set_num_threads(1)
arguments.work.mkdir(parents=True, exist_ok=True)
export(train(arguments.data, arguments.work, arguments.steps, arguments.pages), arguments.out)

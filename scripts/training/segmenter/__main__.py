"""python -m scripts.training.segmenter DATA WORK: train on from the shipped weights, and export.

Run again, it resumes.
"""

import argparse
from pathlib import Path

import cv2
import torch

from persian_ocr.detect import network
from scripts.training.segmenter.dataset import Pages
from scripts.training.segmenter.network import export, restore
from scripts.training.segmenter.train import train

_SHIPPED = Path(network.__file__).with_name("segmenter.npz")

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="holds fonts/, text/ and pdf/")
parser.add_argument("work", type=Path, help="for pages and checkpoints; about 8 GB")
parser.add_argument("--steps", type=int, default=18000)
parser.add_argument("--pages", type=int, default=3000)
parser.add_argument("--rate", type=float, default=8e-4, help="the highest learning rate")
parser.add_argument("--seed", type=int, default=0, help="another seed makes other pages")
parser.add_argument("--out", type=Path, default=_SHIPPED)
arguments = parser.parse_args()

cv2.setNumThreads(1)
torch.set_num_threads(1)
arguments.work.mkdir(parents=True, exist_ok=True)
model, pages = restore(_SHIPPED), Pages(arguments.data, arguments.work, arguments.seed)
train(model, pages, arguments.pages, arguments.work, arguments.steps, arguments.rate)
export(model, arguments.out)

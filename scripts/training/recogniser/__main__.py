"""python -m scripts.training.recogniser DATA WORK: train on from the shipped weights, export and evaluate.

Run again, it resumes.
"""

import argparse
from pathlib import Path

import cv2
import torch

from persian_ocr.learn.export import traineddata
from persian_ocr.learn.restore import restore
from persian_ocr.recognise import packed
from persian_ocr.recognise.data import bundled
from scripts.training.recogniser import born_digital
from scripts.training.recogniser.alphabet import CLASSES
from scripts.training.recogniser.dataset import Lines
from scripts.training.recogniser.evaluate import evaluate
from scripts.training.recogniser.train import spelt_in, train

_FILES = {"naskh": (packed.NASKH, "fas", "ara"), "nastaliq": (packed.NASTALIQ,)}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="holds fonts/, text/, pdf/ and the real lines")
parser.add_argument("work", type=Path, help="for validation lines and checkpoints")
parser.add_argument("--script", choices=_FILES, default="naskh", help="which network")
parser.add_argument("--steps", type=int, default=9000)
parser.add_argument("--rate", type=float, default=1e-3, help="the highest learning rate")
parser.add_argument("--seed", type=int, default=0, help="another seed draws other lines")
parser.add_argument("--out", type=Path, default=bundled(), help="where the .traineddata files go")
arguments = parser.parse_args()

cv2.setNumThreads(1)
torch.set_num_threads(1)
work, names = arguments.work / arguments.script, _FILES[arguments.script]
for folder in (work, arguments.out):
    folder.mkdir(parents=True, exist_ok=True)
lines = Lines(arguments.script, arguments.data, work, arguments.seed)
model = restore(bundled(), names[0]).with_signs(CLASSES)
if arguments.script == "naskh" and not lines.pdf_lines.exists():
    born_digital.collect(arguments.data, lines.pdf_lines, spelt_in(model, "ara").read)
train(model, lines, work, arguments.steps, arguments.rate)
model.load_state_dict(torch.load(work / "best.pt"))
for name in names:
    data = traineddata(spelt_in(model, "fas" if name == "fas" else "ara"), name)
    (arguments.out / f"{name}.traineddata").write_bytes(data)
evaluate(lines.validation(), arguments.out, names[0])

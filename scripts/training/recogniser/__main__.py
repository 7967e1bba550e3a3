"""python -m scripts.training.recogniser DATA WORK: render, train, export and evaluate.

Run again, it resumes.
"""

import argparse
from pathlib import Path

import cv2
import torch

from persian_ocr.recognise.data import bundled
from scripts.training.recogniser import dataset
from scripts.training.recogniser.evaluate import evaluate
from scripts.training.recogniser.export import export
from scripts.training.recogniser.network import Recogniser
from scripts.training.recogniser.train import error_rates, train

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="holds fonts/, text/ and ara-real-lines.zip")
parser.add_argument("work", type=Path, help="for rendered lines and checkpoints; about 8 GB")
parser.add_argument("--steps", type=int, default=21000)
parser.add_argument("--shards", type=int, default=60, help="of 5,800 lines each")
parser.add_argument("--out", type=Path, default=bundled(), help="where the .traineddata files go")
arguments = parser.parse_args()

cv2.setNumThreads(1)
torch.set_num_threads(1)
for folder in (arguments.work, arguments.out):
    folder.mkdir(parents=True, exist_ok=True)
train(arguments.data, arguments.work, arguments.steps, arguments.shards)
model = Recogniser().eval()
model.load_state_dict(torch.load(arguments.work / "best.pt"))
export(model, arguments.out)
samples = dataset.validation(arguments.data, arguments.work)
print(
    "character error through PyTorch:", error_rates(samples, [model.read(s.image) for s in samples])
)
evaluate(arguments.data, arguments.work, arguments.out)

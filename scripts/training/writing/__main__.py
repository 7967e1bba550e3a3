"""python -m scripts.training.writing DATA WORK: train the network that tells writing from litter.

Read pages are kept in WORK. Empty it after a change to the layout network or to the recogniser.
"""

import argparse
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.structure import writing
from persian_ocr.structure.doubts import KEPT_FROM, in_doubt
from scripts.training.writing.pages import read_pages

_WIDTH, _STEPS, _BATCH = 48, 4000, 256
_NOISE = 0.25  # standard deviations, on each measure: real litter is unlike ours
_FOREIGN = 0.2  # of the lines: those that are shown without the word list's say
_HELD_OUT = 60  # pages

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="holds fonts/, text/ and pdf/")
parser.add_argument("work", type=Path, help="about 7 GB")
parser.add_argument("--pages", type=int, default=700)
arguments = parser.parse_args()

cv2.setNumThreads(1)
torch.set_num_threads(1)
torch.manual_seed(0)
arguments.work.mkdir(parents=True, exist_ok=True)


def samples(numbers: range) -> tuple[Tensor, Tensor, Tensor]:
    """Measures, labels and weights of the lines in doubt. A page of many counts for less each."""
    parts = []
    for found, labels in read_pages(arguments.data, arguments.work, numbers):
        if known := [n for n in in_doubt(found) if not np.isnan(labels[n])]:
            weights = np.full(len(known), (len(known) + 10) ** -0.5)
            parts.append((writing.measures(found, known), labels[known], weights))
    rows, labels, weights = (
        torch.tensor(np.concatenate(part)).float() for part in zip(*parts, strict=True)
    )
    return rows, labels, weights


rows, labels, weights = samples(range(arguments.pages))
mean, spread = rows.mean(0), rows.std(0).clamp(0.15)
model = nn.Sequential(
    *(nn.Linear(len(mean), _WIDTH), nn.ReLU(), nn.Linear(_WIDTH, _WIDTH), nn.ReLU()),
    nn.Linear(_WIDTH, 1),
)


def logits(measures: Tensor, noise: float = 0) -> Tensor:
    standard = ((measures - mean) / spread).clamp(-writing.LIMIT, writing.LIMIT)
    return model(standard + noise * torch.randn_like(standard))[:, 0]


optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.1)
schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 5e-3, _STEPS)
for _ in range(_STEPS):
    batch = torch.multinomial(weights, _BATCH, replacement=True)
    shown = rows[batch]
    shown[: round(_FOREIGN * _BATCH), writing.BY_LANGUAGE] = 0
    optimiser.zero_grad()
    functional.binary_cross_entropy_with_logits(logits(shown, _NOISE), labels[batch]).backward()
    optimiser.step()
    schedule.step()

rows, labels, _ = samples(range(-_HELD_OUT, 0))
kept = logits(rows).sigmoid() > KEPT_FROM
print(
    f"held out: {int((~kept)[labels == 1].sum())} of {int((labels == 1).sum())} legible lines lost, "
    f"{int(kept[labels == 0].sum())} of {int((labels == 0).sum())} others kept"
)
arrays = model.state_dict() | {"mean": mean, "spread": spread}
np.savez(
    Path(writing.__file__).with_suffix(".npz"),
    allow_pickle=False,
    **{name: value.numpy().astype(np.float16) for name, value in arrays.items()},
)

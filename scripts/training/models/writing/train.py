"""A small perceptron on the measures of the lines that are in doubt."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.structure import writing
from persian_ocr.structure.doubts import KEPT_FROM, in_doubt
from scripts.training.loop import Schedule, train
from scripts.training.models.writing.pages import read_pages
from scripts.training.run import Run

CONTINUES = True
WEIGHTS = {
    "legible, lost": 1 - KEPT_FROM,
    "others, kept": KEPT_FROM,
}  # as the threshold weighs them
_FILE, _SCHEDULE = "writing.npz", Schedule(4000, 4e-3, muon=False, decay=0.1)
_WIDTH, _BATCH = 48, 256
_NOISE = 0.25  # standard deviations, on each measure: real litter is unlike ours
_FOREIGN = 0.2  # share of the lines whose word-list features are hidden, as for another language
_PAGES, _HELD_OUT = 700, 60


class Network(nn.Sequential):
    """The perceptron. It standardises its input by the mean and deviation of `rows`."""

    def __init__(self, rows: Tensor) -> None:
        hidden = nn.Linear(rows.shape[1], _WIDTH), nn.ReLU(), nn.Linear(_WIDTH, _WIDTH), nn.ReLU()
        super().__init__(*hidden, nn.Linear(_WIDTH, 1))
        self.register_buffer("mean", rows.mean(0))
        self.register_buffer("spread", rows.std(0).clamp(0.15))

    def forward(self, rows: Tensor) -> Tensor:
        standard = ((rows - self.mean) / self.spread).clamp(-writing.LIMIT, writing.LIMIT)
        return super().forward(standard + _NOISE * self.training * torch.randn_like(standard))[:, 0]


def _samples(run: Run, numbers: range) -> tuple[Tensor, ...]:
    """Returns features, labels and weights of the doubtful lines. Crowded pages weigh less."""
    parts = []
    for found, labels in read_pages(run, numbers):
        if known := [n for n in in_doubt(found) if not np.isnan(labels[n])]:
            weights = np.full(len(known), (len(known) + 10) ** -0.5)
            parts.append((writing.measures(found, known), labels[known], weights))
    return tuple(torch.tensor(np.concatenate(part)).float() for part in zip(*parts, strict=True))


def _restored(path: Path, rows: Tensor) -> Network:
    with np.load(path) as stored:
        state = {name: torch.tensor(stored[name]).float() for name in stored.files}
    (model := Network(rows)).load_state_dict(state)
    return model.eval()


def errors(run: Run, folder: Path) -> dict[str, float]:
    """Counts the held-out lines that are wrongly kept or dropped."""
    rows, labels, _ = _samples(run, range(-run.count(_HELD_OUT), 0))
    kept = _restored(folder / _FILE, rows)(rows).sigmoid() > KEPT_FROM
    return dict(
        zip(WEIGHTS, (int((~kept)[labels == 1].sum()), int(kept[labels == 0].sum())), strict=True)
    )


def build(run: Run) -> int:
    torch.manual_seed(run.seed)
    rows, labels, weights = _samples(run, range(run.count(_PAGES, least=2)))
    model = Network(rows) if run.fresh else _restored(run.shipped / _FILE, rows)

    def losses(number: int) -> Iterator[Tensor]:
        while True:
            shown = rows[batch := torch.multinomial(weights, _BATCH, replacement=True)]
            shown[: round(_FOREIGN * _BATCH), writing.BY_LANGUAGE] = 0
            yield functional.binary_cross_entropy_with_logits(model(shown), labels[batch])

    steps = train(run, model, _SCHEDULE, losses)
    arrays = {name: value.numpy().astype(np.float16) for name, value in model.state_dict().items()}
    np.savez(run.out / _FILE, allow_pickle=False, **arrays)
    return steps

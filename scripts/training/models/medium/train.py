"""A small convolutional network, trained on windows of those lines."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.lines.framing import HEIGHT
from persian_ocr.raster.geometry import Array, Pixels
from persian_ocr.structure import medium
from scripts.training.lock import MODELS
from scripts.training.loop import Schedule, train
from scripts.training.models.medium import lines
from scripts.training.run import Run, kept

CONTINUES = False  # the export folds its batch norms away
WEIGHTS = {"print": 10.0, "handwriting": 1.0, "formulas": 1.0}  # lost text is the worse fault
_FILE, _SCHEDULE = "medium.onnx", Schedule(9000, 5e-3, muon=False, decay=0.05)
_LINES, _BATCH, _WINDOW = 22_000, 32, 192  # the last in px

_Sample = tuple[Pixels, Array]


def _drawn(run: Run, held_out: bool) -> list[_Sample]:
    rng, count = Random(0 if held_out else 1 + run.seed), _LINES // (12 if held_out else 1)
    return [lines.sample(run, rng, held_out) for _ in range(run.count(count, least=4))]


def _samples(run: Run, held_out: bool) -> list[_Sample]:
    folder = run.cache(lines.__name__, MODELS[run.name].data)
    return kept(folder / ("held" if held_out else str(run.seed)), partial(_drawn, run, held_out))


def _network() -> nn.Module:
    def layer(inputs: int, outputs: int, *shape: tuple[int, int]) -> list[nn.Module]:
        return [nn.Conv2d(inputs, outputs, *shape), nn.BatchNorm2d(outputs), nn.ReLU()]

    # Each has its kernel, stride and padding, and the last a dilation.
    return nn.Sequential(
        *layer(1, 16, (5, 5), (2, 2), (2, 2)),
        *layer(16, 24, (3, 3), (2, 2), (1, 1)),
        *layer(24, 40, (3, 3), (2, 2), (1, 1)),
        *layer(40, 48, (3, 3), (2, 1), (1, 1)),
        *layer(48, 64, (3, 3), (1, 1), (0, 1)),
        *layer(64, 64, (1, 5), (1, 1), (0, 4), (1, 2)),
        nn.Conv2d(64, 3, 1),
    )


def _window(rng: Random, picture: Pixels, labels: Array) -> tuple[Array, Array]:
    spare = max(_WINDOW - len(labels), 0)
    margins = (before := rng.randint(0, spare), spare - before)
    picture = np.pad(picture, ((0, 0), margins), constant_values=255)
    labels = np.pad(labels, margins, constant_values=lines.UNKNOWN)
    left = rng.randint(0, len(labels) - _WINDOW)
    ink = medium.as_input(np.roll(picture[:, left : left + _WINDOW], rng.randint(-2, 2), 0))
    return ink ** rng.uniform(0.7, 1.4), labels[left : left + _WINDOW : medium.STRIDE]


def errors(run: Run, folder: Path) -> dict[str, float]:
    """For each medium, the percentage of its columns that are taken for another."""
    network, pairs = cv2.dnn.readNetFromONNX(str(folder / _FILE)), []
    for picture, labels in _samples(run, True):
        network.setInput(medium.as_input(picture)[None])
        pairs.append([labels[:: medium.STRIDE], network.forward()[0, :, 0].argmax(0)])
    true, found = np.hstack(pairs)
    wrong = (((found != n) & (true == n)).sum() / max((true == n).sum(), 1) for n in range(3))
    return {name: round(100 * float(share), 2) for name, share in zip(WEIGHTS, wrong, strict=True)}


def build(run: Run) -> int:
    torch.manual_seed(run.seed)
    samples, model = _samples(run, False), _network()

    def losses(number: int) -> Iterator[Tensor]:
        rng = Random(number)
        while True:
            windows = [_window(rng, *sample) for sample in rng.choices(samples, k=_BATCH)]
            inks, labels = (torch.from_numpy(np.stack(part)) for part in zip(*windows, strict=True))
            logits = model(inks.float())[:, :, 0]
            yield functional.cross_entropy(logits, labels.long(), ignore_index=lines.UNKNOWN)

    steps = train(run, model, _SCHEDULE, losses)
    torch.onnx.export(
        model,
        (torch.zeros(1, 1, HEIGHT, _WINDOW),),
        run.out / _FILE,
        input_names=["line"],
        output_names=["logits"],
        dynamic_axes={"line": {3: "width"}, "logits": {3: "columns"}},
        dynamo=False,
    )
    return steps

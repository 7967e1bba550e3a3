"""The classifier that tells Nastaliq from other styles."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.lines.framing import NASKH
from persian_ocr.recognise import script
from scripts.training.loop import Schedule, train
from scripts.training.models.recogniser import render
from scripts.training.models.recogniser.dataset import Lines
from scripts.training.models.recogniser.scanned import coverage_of, is_inked, lithograph_lines
from scripts.training.run import Run
from scripts.training.wear import line as wear

CONTINUES = False  # the export folds its batch norms away
WEIGHTS = {"lines": 1.0}
_FILE, _SCHEDULE = "script.onnx", Schedule(1800, 5e-3, muon=False, decay=0.05)
_NASTALIQ = 0.42  # share of the lines that are Nastaliq
_REAL = 0.1  # share of those that come from real lithographs
# The kinds of the other lines: all that the Naskh network may be unsure of.
_OTHERS = (
    "fas",
    "fas",
    "ara",
    "vowelled",
    "dense",
    "dense",
    "eng",
    "cell",
    "signs",
    "real",
    "real",
)
_LINES, _BATCH = 9000, 48
_WEAR = wear.Wear(NASKH, wobble=0.035, slant=0.06, misjudged=0.17, boxed=0, penned=0.4, tiny=0.08)


def _samples(run: Run, held_out: bool) -> tuple[Tensor, Tensor]:
    """Returns inputs and labels. Both classes get the same wear, so that wear is no cue."""
    rng, noise = Random(seed := 0 if held_out else 1 + run.seed), np.random.default_rng(seed)
    data, lines, inputs, labels = run.data, Lines(run, "naskh"), [], list[bool]()
    while len(labels) < run.count(_LINES // (10 if held_out else 1), least=4):
        nastaliq = rng.random() < _NASTALIQ
        try:
            if not nastaliq:
                coverage = lines.line(rng, rng.choice(_OTHERS), held_out)[0]
            elif rng.random() < _REAL:
                coverage = coverage_of(rng.choice(lithograph_lines(data, held_out)))
            else:
                coverage = render.nastaliq_line(rng, data, held_out, only_nastaliq=True)[0]
        except LookupError:
            continue
        if is_inked(coverage):
            picture = wear.degrade(noise, coverage, coverage, _WEAR)
            inputs.append(
                script.as_input(picture[:, : rng.randint(40, max(2 * picture.shape[1], 40))])
            )
            labels.append(nastaliq)
    return torch.from_numpy(np.stack(inputs)), torch.tensor(labels).float()


def _network() -> nn.Module:
    def layer(inputs: int, outputs: int, side: int) -> list[nn.Module]:
        return [nn.Conv2d(inputs, outputs, side, 2, side // 2), nn.BatchNorm2d(outputs), nn.ReLU()]

    return nn.Sequential(
        *layer(1, 16, 5), *layer(16, 32, 3), *layer(32, 48, 3), nn.Conv2d(48, 48, 3), nn.ReLU(), nn.Conv2d(48, 1, 1)
    )  # fmt: skip


def errors(run: Run, folder: Path) -> dict[str, float]:
    """The percentage of lines that are wrong, each judged by itself."""
    (inputs, labels), network = _samples(run, True), cv2.dnn.readNetFromONNX(str(folder / _FILE))
    network.setInput(inputs.numpy())
    wrong = (network.forward().reshape(len(labels), -1).mean(1) > 0) != labels.numpy()
    return {"lines": round(100 * float(wrong.mean()), 2)}


def build(run: Run) -> int:
    torch.manual_seed(run.seed)
    (inputs, labels), model = _samples(run, False), _network()

    def losses(number: int) -> Iterator[Tensor]:
        while True:
            some = torch.randint(len(labels), (_BATCH,))
            shift = int(torch.randint(-1, 2, ())), int(torch.randint(script.WINDOW, ()))
            logits = model(inputs[some].roll(shift, (2, 3)) ** (0.7 + 0.7 * torch.rand(())))
            yield functional.binary_cross_entropy_with_logits(logits.mean((1, 2, 3)), labels[some])

    steps = train(run, model, _SCHEDULE, losses)
    free = {"lines": {0: "count"}, "logits": {0: "count"}}
    names = {"input_names": ["lines"], "output_names": ["logits"]}
    torch.onnx.export(
        model, (inputs[:1],), run.out / _FILE, dynamic_axes=free, dynamo=False, **names
    )
    return steps

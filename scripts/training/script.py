"""python -m scripts.training.script DATA: train the classifier that tells Nastaliq from other styles."""

import sys
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.lines.framing import NASKH
from persian_ocr.recognise import script
from scripts.training.recogniser import degrade, render
from scripts.training.recogniser.dataset import Lines
from scripts.training.recogniser.scanned import coverage_of, is_inked, lithograph_lines

TARGET = Path(script.__file__).with_name("script.onnx")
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
_LINES, _STEPS, _BATCH = 9000, 1800, 48
_WEAR = degrade.Wear(
    NASKH, wobble=0.035, slant=0.06, misjudged=0.17, boxed=0, penned=0.4, tiny=0.08
)


def _samples(data: Path, count: int, held_out: bool) -> tuple[Tensor, Tensor]:
    """Both kinds are worn alike, so that wear says nothing."""
    rng, noise = Random(held_out), np.random.default_rng(int(held_out))
    lines, inputs, labels = Lines("naskh", data, data), [], list[bool]()
    while len(labels) < count:
        nastaliq = rng.random() < 0.42
        try:
            if not nastaliq:
                coverage = lines.line(rng, rng.choice(_OTHERS), held_out)[0]
            elif rng.random() < 0.1:
                coverage = coverage_of(rng.choice(lithograph_lines(data, held_out)))
            else:
                coverage = render.nastaliq_line(rng, data, held_out, only_nastaliq=True)[0]
        except LookupError:
            continue
        if is_inked(coverage):
            picture = degrade.degrade(noise, coverage, coverage, _WEAR)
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


def main(data: Path) -> None:
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    torch.manual_seed(0)
    (inputs, labels), model = _samples(data, _LINES, False), _network()
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, _STEPS)
    for _ in range(_STEPS):
        some = torch.randint(len(labels), (_BATCH,))
        shift = int(torch.randint(-1, 2, ())), int(torch.randint(script.WINDOW, ()))
        logits = model(inputs[some].roll(shift, (2, 3)) ** (0.7 + 0.7 * torch.rand(())))
        loss = functional.binary_cross_entropy_with_logits(logits.mean((1, 2, 3)), labels[some])
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    inputs, labels = _samples(data, _LINES // 10, True)
    with torch.no_grad():
        wrong = (model.eval()(inputs).mean((1, 2, 3)) > 0) != labels
    print(f"held-out lines, each by itself: {wrong.float().mean():.1%} wrong")
    free = {"lines": {0: "count"}, "logits": {0: "count"}}
    names = {"input_names": ["lines"], "output_names": ["logits"]}
    torch.onnx.export(model, (inputs[:1],), TARGET, dynamic_axes=free, dynamo=False, **names)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

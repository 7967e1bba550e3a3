"""Training on scenes that are drawn as they are needed. Each is seen a few times, turned and tinted anew."""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from persian_ocr.learn.optimiser import has_bfloat16
from persian_ocr.sheet import network
from scripts.training.loop import Schedule, train
from scripts.training.models.sheet.faces import Faces
from scripts.training.models.sheet.scenes import MIX, Scene, scene
from scripts.training.models.u_net import UNet, export, restore
from scripts.training.run import Run

CONTINUES = True
WEIGHTS = dict.fromkeys(("paper", "gutter", "covered", "camera"), 1.0)
_FILE, _SCHEDULE = "sheet.npz", Schedule(13_000, 1.5e-3)
_BATCH = 12  # scenes in a step
_NEW = 3  # scenes newly drawn for each step
_KEPT = 700  # scenes of each aspect ratio kept for reuse
_HELD_OUT = 50  # steps
_DRAWN_AT = 1.25  # times the size at which the network sees it
_ASPECTS = {0.75: 9, 0.57: 2, 0.45: 1, 1.0: 1, 1.33: 6, 1.75: 2, 2.4: 0.7}  # width over height


def _drawn(rng: Random, faces: Faces, aspect: float) -> Scene:
    width, height = network.input_size(round(1000 * aspect), 1000)
    [kind] = rng.choices(
        list(MIX), [n * (1.7 if "book" in k and aspect > 1 else 1) for k, n in MIX.items()]
    )
    made = scene(rng, faces, (int(height * _DRAWN_AT), int(width * _DRAWN_AT)), kind)
    rgb = cv2.resize(made.rgb, (width, height), interpolation=cv2.INTER_AREA)
    maps = [
        cv2.resize(m, (width // 2, height // 2), interpolation=cv2.INTER_AREA) for m in made.maps
    ]
    return Scene(rgb, np.array(maps, np.float16), made.camera)


def _losses(model: UNet, rng: Random, scenes: list[Scene]) -> Tensor:
    """Returns the losses for the paper, gutter and cover masks, and for photo against scan."""
    inputs, wanted, sideways = [], [], rng.random() < 0.12
    for one in scenes:
        down, across = rng.choice((1, 1, 1, -1)), rng.choice((1, -1))
        rgb, maps = one.rgb[::down, ::across], one.maps[:, ::down, ::across]
        rgb, maps = (rgb.swapaxes(0, 1), maps.swapaxes(1, 2)) if sideways else (rgb, maps)
        tones = (np.arange(256) / 255) ** rng.uniform(0.75, 1.35) * 255
        rgb = cv2.LUT(np.ascontiguousarray(rgb), tones.astype(np.uint8))
        gray = cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY)
        inputs.append(network.planes(gray, None if rng.random() < 0.12 else rgb))
        wanted.append(maps)
    cells, truth = torch.from_numpy(np.stack(inputs)), torch.from_numpy(np.stack(wanted)).float()
    with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
        logits = model(cells.contiguous(memory_format=torch.channels_last)).float()
    fine = functional.pixel_shuffle(logits[:, : network.CAMERA], 2)
    # Edges and gutters are a few pixels, so those near them count most.
    soft = functional.avg_pool2d(truth, 5, 1, 2, count_include_pad=False)
    each = functional.binary_cross_entropy_with_logits(
        fine, truth, 1 + 16 * soft * (1 - soft), reduction="none"
    )
    camera = functional.binary_cross_entropy_with_logits(
        logits[:, network.CAMERA].mean((1, 2)), torch.tensor([float(s.camera) for s in scenes])
    )
    return torch.cat([each.mean((0, 2, 3)) * torch.tensor([1, 4, 1.5]), 0.15 * camera[None]])


def _any_aspect(rng: Random) -> float:
    return rng.choices(list(_ASPECTS), list(_ASPECTS.values()))[0]


def _held_out(run: Run, model: UNet) -> dict[str, float]:
    """Returns the validation losses. The pages are held out, but the desk pictures are not."""
    rng, faces, losses = Random(-1), Faces(run, True), []
    for aspect in (_any_aspect(rng) for _ in range(run.count(_HELD_OUT))):
        with torch.no_grad():
            scenes = [_drawn(rng, faces, aspect) for _ in range(_BATCH)]
            losses.append(_losses(model, rng, scenes).numpy())
    return dict(zip(WEIGHTS, np.mean(losses, 0, dtype=float).round(4).tolist(), strict=True))


def errors(run: Run, folder: Path) -> dict[str, float]:
    """Returns each part of the loss on held-out scenes."""
    return _held_out(run, restore(folder / _FILE))


def build(run: Run) -> int:
    torch.manual_seed(run.seed)
    model = UNet(network.COUNT, context=True) if run.fresh else restore(run.shipped / _FILE)
    faces, recent = Faces(run, False), defaultdict[float, deque[Scene]](lambda: deque(maxlen=_KEPT))

    def losses(number: int) -> Iterator[Tensor]:
        rng = Random(f"{run.seed} {number}")
        while True:
            pool = recent[aspect := _any_aspect(rng)]
            new = [_drawn(rng, faces, aspect) for _ in range(_NEW if pool else _BATCH)]
            scenes = new + rng.sample(pool, _BATCH - len(new))
            pool.extend(new)
            yield _losses(model, rng, scenes)

    steps = train(run, model, _SCHEDULE, losses, partial(_held_out, run, model))
    export(model, run.out / _FILE)
    return steps

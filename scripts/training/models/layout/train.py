"""Training on random windows of pages."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from random import Random

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from persian_ocr.detect import channels
from persian_ocr.detect.u_net import as_cells
from persian_ocr.learn.optimiser import has_bfloat16
from persian_ocr.raster.geometry import Array, Pixels
from scripts.pages.web.browser import open_tab
from scripts.training.loop import ROUND, Schedule, train
from scripts.training.models.layout import targets
from scripts.training.models.layout.dataset import Pages
from scripts.training.models.u_net import UNet, export, restore
from scripts.training.run import Run
from scripts.training.wear import page as wear

CONTINUES = True
WEIGHTS = dict.fromkeys(("core", "size", "polarity", "headings", "turn", "area"), 1.0)
_FILE, _SCHEDULE = "segmenter.npz", Schedule(18_000, 8e-4)
_WINDOW, _BATCH = 320, 5
_CUTTING = 96  # px; every fourth step trains on windows this small, like clippings
_CUTTINGS = 6  # such windows from each page
_PAGES, _HELD_OUT = 3000, 90  # pages
_Window = tuple[Array, Array, int]  # the network's input, its targets, and its quarter turns


def _window(rng: Random, image: Pixels, planes: Array, side: int = _WINDOW) -> _Window:
    """Crops a random, usually non-blank window, changes its lighting, and may rotate it."""
    half = side // 2
    for _ in range(3):
        y, x = (
            min(max(rng.randint(-half // 3, max(n - 2 * half // 3, 0)), 0), max(n - half, 0))
            for n in planes.shape[1:]
        )
        if planes[targets.TURN : targets.AREA + 1, y : y + half, x : x + half].any(0).mean() > 0.04:
            break
    planes = planes[:, y : y + half, x : x + half]
    image = image[2 * y : 2 * (y + half), 2 * x : 2 * (x + half)]
    planes = np.pad(planes, ((0, 0), (0, half - planes.shape[1]), (0, half - planes.shape[2])))
    image = np.pad(image, ((0, side - len(image)), (0, side - image.shape[1]), (0, 0)), "edge")
    turns = rng.choices(range(4), (82, 6, 6, 6))[0]
    planes = np.rot90(planes, turns, (1, 2)).copy()
    turn = planes[targets.TURN]
    turn[turn > 0] = (turn[turn > 0] - 1 + turns) % 4 + 1
    return as_cells(*(np.rot90(part, turns) for part in wear.relit(rng, image))), planes, turns


def _losses(model: UNet, windows: list[_Window]) -> Tensor:
    """Returns the losses for line core, type size, polarity, headings, rotation and area."""
    cells, planes, turns = (torch.from_numpy(np.stack(part)) for part in zip(*windows, strict=True))
    with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
        coarse = model(cells.contiguous(memory_format=torch.channels_last)).float()
    fine = functional.pixel_shuffle(coarse[:, channels.CORE], channels.CELL // channels.STRIDE)
    core = planes[:, targets.CORE].float() / 255 * (turns % 2 == 0)[:, None, None]
    known = planes[:, targets.UNSURE] & targets.UNSURE_TEXT == 0
    # Only a few pixels separate two lines or columns, so pixels near a core weigh most.
    near = functional.max_pool2d(core[:, None], (1, 11), 1, (0, 5))[:, 0]
    weight = (1 + 4 * (near - core).clamp(0, 1) * (core < 0.05) + core) * known
    small = planes[:, :, ::2, ::2]
    text = (small[:, targets.SIZE] > 0).float()
    size = (small[:, targets.SIZE].float() - 128) / 40

    def binary(channel: int, plane: int) -> Tensor:
        each = functional.binary_cross_entropy_with_logits(
            coarse[:, channel], small[:, plane].float(), reduction="none"
        )
        return (each * text).mean()

    def classes(planes_of: slice, plane: int, unsure: int) -> Tensor:
        each = functional.cross_entropy(
            coarse[:, planes_of], small[:, plane].long(), reduction="none"
        )
        return (each * (small[:, targets.UNSURE] & unsure == 0)).mean()

    return torch.stack(
        [
            3 * functional.binary_cross_entropy_with_logits(fine[:, 0], core, weight),
            2 * ((coarse[:, channels.SIZE] - size).abs() * text).mean(),
            binary(channels.LIGHT, targets.LIGHT),
            binary(channels.HEADING, targets.HEADING),
            0.7 * classes(channels.TURN, targets.TURN, targets.UNSURE_TEXT),
            classes(channels.AREA, targets.AREA, targets.UNSURE_AREA),
        ]
    )


def _held_out(run: Run, pages: Pages, model: UNet) -> dict[str, float]:
    rng = Random(0)
    with torch.no_grad():
        losses = [
            _losses(model, [_window(rng, *pages[-n]) for _ in range(3)]).numpy()
            for n in range(1, run.count(_HELD_OUT) + 1)
        ]
    return dict(zip(WEIGHTS, np.mean(losses, 0, dtype=float).round(4).tolist(), strict=True))


def errors(run: Run, folder: Path) -> dict[str, float]:
    """Returns each part of the loss on held-out pages."""
    with open_tab() as tab:
        return _held_out(run, Pages(run, tab), restore(folder / _FILE))


def _train(run: Run, pages: Pages, model: UNet) -> int:

    def losses(number: int) -> Iterator[Tensor]:
        rng = Random(number)
        for step in count(number * ROUND):
            # The pool of pages grows with the step, so training starts before all are generated.
            ready = min(run.count(_PAGES), 100 + step // 3)
            side, each = (_WINDOW, 1) if step % 4 else (_CUTTING, _CUTTINGS)
            chosen = [pages[rng.randrange(ready)] for _ in range(_BATCH)]
            yield _losses(model, [_window(rng, *page, side) for page in chosen * each])

    return train(run, model, _SCHEDULE, losses, partial(_held_out, run, pages, model))


def build(run: Run) -> int:
    torch.manual_seed(run.seed)
    model = UNet(channels.COUNT) if run.fresh else restore(run.shipped / _FILE)
    with open_tab() as tab:
        steps = _train(run, Pages(run, tab), model)
    export(model, run.out / _FILE)
    return steps

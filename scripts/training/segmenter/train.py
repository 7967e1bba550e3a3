"""Training on random windows of pages."""

import time
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from persian_ocr.detect import channels
from persian_ocr.detect.network import as_cells
from persian_ocr.learn.optimiser import has_bfloat16
from persian_ocr.raster.geometry import Array, Pixels
from scripts.training.optimise import Trainer
from scripts.training.segmenter import targets
from scripts.training.segmenter.dataset import Pages
from scripts.training.segmenter.network import Segmenter

_WINDOW, _BATCH, _ROUND = 320, 5, 200
_CUTTING, _CUTTINGS = 96, 6  # every fourth step has windows so small, and so many from each page
_HELD_OUT = 90  # pages
_Window = tuple[Array, Array, int]  # the network's input, its targets, and its quarter turns


def _relit(rng: Random, image: Pixels) -> tuple[Array, Array]:
    """Its grey, and its chroma at half the size."""
    gray = (image[..., 0] / np.float32(255)) ** rng.uniform(0.7, 1.4)
    noise = np.random.default_rng(rng.getrandbits(32))
    if rng.random() < 0.35:
        gray = cv2.GaussianBlur(gray, (0, 0), rng.uniform(0.3, 0.8))
    if rng.random() < 0.5:
        black = rng.uniform(0, 0.4)
        gray = black + gray * (rng.uniform(0.8, 1) - black)
    if rng.random() < 0.5:
        gray += noise.standard_normal(gray.shape, np.float32) * rng.uniform(0, 0.03)
    chroma = cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)[
        ..., 1:
    ] - np.float32(128)
    if chroma.any():
        chroma = cv2.transform(
            chroma, cv2.getRotationMatrix2D((0, 0), rng.uniform(0, 360), rng.uniform(0.7, 1.2))
        )
        chroma += noise.standard_normal(chroma.shape, np.float32) * rng.uniform(0, 2)
    return gray.clip(0, 1) * 255, chroma + 128


def _window(rng: Random, image: Pixels, planes: Array, side: int = _WINDOW) -> _Window:
    """A part of a page, seldom a blank one, relit and perhaps turned."""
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
    return as_cells(*(np.rot90(part, turns) for part in _relit(rng, image))), planes, turns


def _losses(model: Segmenter, windows: list[_Window]) -> Tensor:
    """Of the core, the size, polarity, headings, the turn and the area."""
    cells, planes, turns = (torch.from_numpy(np.stack(part)) for part in zip(*windows, strict=True))
    with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
        coarse = model(cells.contiguous(memory_format=torch.channels_last)).float()
    fine = functional.pixel_shuffle(coarse[:, channels.CORE], channels.CELL // channels.STRIDE)
    core = planes[:, targets.CORE].float() / 255 * (turns % 2 == 0)[:, None, None]
    known = planes[:, targets.UNSURE] & targets.UNSURE_TEXT == 0
    # What parts two lines or two columns is a few pixels, so those near a core count most.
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


def _validate(model: Segmenter, pages: Pages) -> None:
    rng = Random(0)
    with torch.no_grad():
        losses = [
            _losses(model, [_window(rng, *pages[-n]) for _ in range(3)]).numpy()
            for n in range(1, _HELD_OUT + 1)
        ]
    print(f"held out: losses {np.mean(losses, 0).round(3)}", flush=True)


def train(model: Segmenter, pages: Pages, count: int, work: Path, steps: int, rate: float) -> None:
    """On the first `count` pages. Run again, it resumes."""
    torch.set_flush_denormal(True)
    trainer = Trainer(model, work / "checkpoint.pt", steps, rate)
    _validate(model, pages)
    while trainer.step < steps:
        rng, started, history = Random(trainer.step), time.process_time(), []
        for _ in range(min(_ROUND, steps - trainer.step)):
            # Pages are taken up by degrees, so that learning need not wait until all are made.
            ready = min(count, 100 + trainer.step // 3)
            side, each = (_WINDOW, 1) if trainer.step % 4 else (_CUTTING, _CUTTINGS)
            chosen = [pages[rng.randrange(ready)] for _ in range(_BATCH)]
            losses = _losses(model, [_window(rng, *page, side) for page in chosen * each])
            trainer.learn(losses.sum())
            history.append(losses.detach().numpy())
        trainer.save()
        seconds = time.process_time() - started
        print(
            f"step {trainer.step}: losses {np.mean(history, 0).round(3)}, {seconds:.0f} s",
            flush=True,
        )
        if trainer.step % (10 * _ROUND) == 0 or trainer.step == steps:
            _validate(model, pages)

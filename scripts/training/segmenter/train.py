"""Training on random windows of generated pages, and export to ONNX for OpenCV."""

import time
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from persian_ocr.detect import channels
from persian_ocr.raster.geometry import Array
from scripts.training.optimise import Trainer
from scripts.training.segmenter import dataset
from scripts.training.segmenter.network import Segmenter

_WINDOW, _BATCH, _ROUND = 320, 5, 200


def _window(rng: Random, gray: Array, planes: Array) -> tuple[Array, Array, int]:
    """A part of a page, relit and perhaps turned, with its targets and its quarter turns."""
    half = _WINDOW // 2
    y, x = (
        min(max(rng.randint(-half // 3, n - 2 * half // 3), 0), max(n - half, 0))
        for n in planes.shape[1:]
    )
    planes, gray = (
        planes[:, y : y + half, x : x + half],
        gray[2 * y : 2 * (y + half), 2 * x : 2 * (x + half)],
    )
    planes = np.pad(planes, ((0, 0), (0, half - planes.shape[1]), (0, half - planes.shape[2])))
    gray = np.pad(gray, ((0, _WINDOW - gray.shape[0]), (0, _WINDOW - gray.shape[1])), "edge")
    image = (gray / np.float32(255)) ** rng.uniform(0.7, 1.4)
    if rng.random() < 0.35:
        image = cv2.GaussianBlur(image, (0, 0), rng.uniform(0.3, 0.8))
    if rng.random() < 0.5:
        black = rng.uniform(0, 0.4)
        image = black + image * (rng.uniform(0.8, 1) - black)
    if rng.random() < 0.5:
        image += np.random.default_rng(rng.getrandbits(32)).standard_normal(
            image.shape, np.float32
        ) * rng.uniform(0, 0.03)
    turns = rng.choices(range(4), (85, 4, 7, 4))[0]
    planes = np.rot90(planes, turns, (1, 2)).copy()
    turn = planes[dataset.TURN]
    turn[turn > 0] = (turn[turn > 0] - 1 + turns) % 4 + 1
    return np.rot90(image.clip(0, 1) * 2 - 1, turns), planes, turns


def _losses(model: Segmenter, windows: list[tuple[Array, Array, int]]) -> Tensor:
    images, planes, turns = (
        torch.from_numpy(np.stack(part)) for part in zip(*windows, strict=True)
    )
    cells = functional.pixel_unshuffle(images[:, None].float(), channels.CELL)
    coarse = model(cells.contiguous(memory_format=torch.channels_last))
    fine = functional.pixel_shuffle(coarse[:, channels.CORE], channels.CELL // channels.STRIDE)
    core = planes[:, dataset.CORE].float() / 255 * (turns % 2 == 0)[:, None, None]
    # What parts two lines or two columns is a few pixels, so those near a core count most.
    near = functional.max_pool2d(core[:, None], (1, 11), 1, (0, 5))[:, 0]
    weight = 1 + 4 * (near - core).clamp(0, 1) * (core < 0.05) + core
    small = planes[:, :, ::2, ::2]
    text = (small[:, dataset.SIZE] > 0).float()
    size = (small[:, dataset.SIZE].float() - 128) / 40

    def binary(channel: int, plane: int) -> Tensor:
        each = functional.binary_cross_entropy_with_logits(
            coarse[:, channel], small[:, plane].float(), reduction="none"
        )
        return (each * text).mean()

    return torch.stack(
        [
            3 * functional.binary_cross_entropy_with_logits(fine[:, 0], core, weight),
            2 * ((coarse[:, channels.SIZE] - size).abs() * text).mean(),
            binary(channels.LIGHT, dataset.LIGHT),
            binary(channels.HEADING, dataset.HEADING),
            0.7 * functional.cross_entropy(coarse[:, channels.TURN], small[:, dataset.TURN].long()),
            functional.cross_entropy(coarse[:, channels.AREA], small[:, dataset.AREA].long()),
        ]
    )


def train(data: Path, work: Path, steps: int, pages: int) -> Segmenter:
    """Run again, it resumes."""
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    model = Segmenter()
    trainer = Trainer(model, work / "checkpoint.pt", steps, rate=4e-3)
    while trainer.step < steps:
        rng, started, history = Random(trainer.step), time.process_time(), []
        for _ in range(min(_ROUND, steps - trainer.step)):
            windows = [
                _window(rng, *dataset.page(data, work, rng.randrange(pages))) for _ in range(_BATCH)
            ]
            losses = _losses(model, windows)
            trainer.learn(losses.sum())
            history.append(losses.detach().numpy())
        trainer.save()
        print(
            f"step {trainer.step}: losses {np.mean(history, 0).round(3)}, {time.process_time() - started:.0f} s",
            flush=True,
        )
    return model


def export(model: Segmenter, path: Path) -> None:
    free = {2: "height", 3: "width"}
    torch.onnx.export(
        model.eval(),
        (torch.zeros(1, channels.CELL**2, 16, 16),),
        path,
        input_names=["cells"],
        output_names=["maps"],
        dynamic_axes={"cells": free, "maps": free},
        opset_version=13,
        dynamo=False,
    )

"""Shards of framed lines with their labels. A shard's number is its seed."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

import cv2
import numpy as np

from persian_ocr.lines.framing import frame
from persian_ocr.raster.geometry import Box, Pixels
from persian_ocr.text.direction import is_left_to_right, reorder
from scripts.training.recogniser.alphabet import DIGITS, by_shape, tidy, writable
from scripts.training.recogniser.degrade import degrade
from scripts.training.recogniser.render import SIZE, render_line

_RENDERED, _REAL = 5000, 800  # lines a shard; real lines are twice as long


@dataclass(frozen=True)
class Sample:
    image: Pixels
    label: str  # left to right, in the Arabic spelling
    source: str  # fas, ara, eng or real


def _real_lines(data: Path, held_out: bool) -> Iterator[tuple[Pixels, str]]:
    """Scanned lines as ink coverage. One in twenty-five is kept for validation."""
    with zipfile.ZipFile(data / "ara-real-lines.zip") as archive:
        for name in sorted(n for n in archive.namelist() if n.endswith(".png")):
            text = tidy(archive.read(name.replace(".png", ".gt.txt")).decode())
            if (zlib.crc32(name.encode()) % 25 == 0) != held_out or not text or not writable(text):
                continue
            if not re.search("[A-Za-z]", text):  # many transcribers typed ASCII for Arabic digits
                text = text.translate(str.maketrans("0123456789?,", DIGITS + "؟،"))
            gray = cv2.imdecode(np.frombuffer(archive.read(name), np.uint8), cv2.IMREAD_GRAYSCALE)
            if gray is not None and gray.min() < 128 and len(gray) >= 20:
                yield 255 - gray, reorder(by_shape(text), is_left_to_right(text))


def _rendered(data: Path, seed: int, count: int, held_out: bool) -> Iterator[Sample]:
    rng, noise = Random(seed), np.random.default_rng(seed)
    for _ in range(count):
        language = rng.choices(("fas", "ara", "eng"), (55, 39, 6))[0]
        coverage, label = render_line(rng, data, language, held_out)
        if coverage.max() > 200:
            yield Sample(degrade(noise, coverage, SIZE), label, language)


def _save(path: Path, samples: list[Sample]) -> None:
    partial = path.with_suffix(".part")
    with partial.open("wb") as file:
        np.savez(
            file,
            pixels=np.hstack([s.image for s in samples]),
            widths=[s.image.shape[1] for s in samples],
            labels=[s.label for s in samples],
            sources=[s.source for s in samples],
        )
    partial.replace(path)


def _load(path: Path) -> list[Sample]:
    with np.load(path) as shard:
        images = np.split(shard["pixels"], np.cumsum(shard["widths"])[:-1], axis=1)
        return list(map(Sample, images, shard["labels"].tolist(), shard["sources"].tolist()))


def shard(data: Path, work: Path, number: int) -> list[Sample]:
    """Made on first use, and kept in `work`."""
    path = work / f"lines-{number:03}.npz"
    if not path.exists():
        samples = list(_rendered(data, number + 1, _RENDERED, held_out=False))
        real, noise = list(_real_lines(data, held_out=False)), np.random.default_rng(number)
        for n in range(number * _REAL, (number + 1) * _REAL):
            coverage, label = real[n % len(real)]
            size = Box.of(coverage).height / 1.15
            image = degrade(noise, np.pad(coverage, 12), size, strong=False)
            samples.append(Sample(image, label, "real"))
        _save(path, samples)
    return _load(path)


def validation(data: Path, work: Path) -> list[Sample]:
    """Held-out faces setting held-out text, and held-out real lines as they were scanned."""
    path = work / "validation.npz"
    if not path.exists():
        samples = list(_rendered(data, 0, 700, held_out=True))
        for coverage, label in _real_lines(data, held_out=True):
            samples.append(Sample(frame(255 - coverage, Box.of(coverage))[0], label, "real"))
        _save(path, samples)
    return _load(path)

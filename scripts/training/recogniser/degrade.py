"""What presses, paper, copiers and scanners do to a line."""

import cv2
import numpy as np
from numpy.random import Generator

from persian_ocr.lines.framing import frame
from persian_ocr.raster.geometry import Array, Box, Pixels


def _field(rng: Generator, shape: tuple[int, ...], cell: float) -> Array:
    """Smooth noise of about unit spread, with features `cell` px across."""
    coarse = rng.standard_normal((int(shape[0] / cell) + 2, int(shape[1] / cell) + 2), np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def _bend(rng: Generator, ink: Array, size: float) -> Array:
    """Slant, tilt and wobble; small-scale wobble makes one face into many."""
    ys, xs = np.indices(ink.shape, np.float32)
    slant = rng.normal(0, 0.15 if rng.random() < 0.1 else 0.025)
    wobble = rng.uniform(0, 0.026) * size
    wave = _field(rng, (1, ink.shape[1]), 6 * size) * rng.uniform(0, 0.04) * size
    x = xs + slant * (ys - ink.shape[0] / 2) + wobble * _field(rng, ink.shape, size / 3)
    y = ys + wave + wobble * _field(rng, ink.shape, size / 3)
    return cv2.remap(ink, x.astype(np.float32), y.astype(np.float32), cv2.INTER_LINEAR)


def _press(rng: Generator, ink: Array, size: float) -> Array:
    """Spread or starve the ink, unevenly, with rough edges: worn type and photocopies."""
    soft = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.012, 0.034) * size)
    # Thin faces have less ink to lose.
    peak = float(np.percentile(soft[ink > 0.5], 60)) if (ink > 0.5).any() else 1
    level = rng.uniform(0.2, 0.68) + rng.uniform(0, 0.09) * _field(rng, ink.shape, size / 2)
    rough = (
        rng.uniform(0, 0.16) * _field(rng, ink.shape, rng.uniform(1.5, 4)) * np.minimum(soft * 5, 1)
    )
    return np.clip((soft / peak + rough - level.clip(0.1, 0.8)) * 5 + 0.5, 0, 1)


def _intrude(rng: Generator, ink: Array, box: Box) -> Array:
    """Tips of the lines above and below, specks, and now and then an underline."""
    ink, mirrored = ink.copy(), ink[:, ::-1]
    if rng.random() < 0.2:
        for side in (-1, 1):
            rise = side * int(box.height * rng.uniform(0.85, 1.05))
            other = np.roll(mirrored, (rise, rng.integers(ink.shape[1])), (0, 1))
            other[: max(rise, 0)] = 0
            other[len(ink) + min(rise, 0) :] = 0
            ink = np.maximum(ink, other * (rng.random() < 0.7))
    for _ in range(rng.poisson(box.width / 120) if rng.random() < 0.2 else 0):
        at = (int(rng.integers(ink.shape[1])), int(rng.integers(ink.shape[0])))
        cv2.ellipse(ink, (at, tuple(rng.uniform(1, 3.2, 2)), 0), (1,), -1)
    if rng.random() < 0.15:  # chips out of worn type
        ink *= _field(rng, ink.shape, rng.uniform(3, 6)) < rng.uniform(1.5, 2.2)
    if rng.random() < 0.015:
        y = box.bottom - int(box.height * rng.uniform(0.05, 0.25))
        ink[y : y + 2, int(rng.integers(ink.shape[1] // 2)) :] = 1
    return ink


def _scan(rng: Generator, ink: Array, size: float) -> Pixels:
    """Sample at some resolution, in two tones or in noisy, compressed grey."""
    bitonal = rng.random() < 0.5
    scale = min(rng.uniform(24 if bitonal else 17, 60) / size, 1)
    ink = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    if bitonal:
        grain = rng.standard_normal(ink.shape, np.float32) * rng.uniform(0, 0.08)
        gray = ((ink + grain < rng.uniform(0.3, 0.52)) * 255).astype(np.uint8)
    else:
        ink = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.2, 0.85))
        if rng.random() < 0.15:  # the other side shows through
            back = cv2.GaussianBlur(np.roll(ink[:, ::-1], rng.integers(-8, 8), 0), (0, 0), 1.5)
            ink = np.maximum(ink, back * rng.uniform(0.1, 0.35))
        ink = ink * rng.uniform(0.5, 1) + rng.standard_normal(ink.shape, np.float32) * rng.uniform(
            0, 0.04
        )
        gray = (255 - 255 * ink).clip(0, 255).astype(np.uint8)
        if rng.random() < 0.5:
            _, packed = cv2.imencode(
                ".jpg", gray, (cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(30, 90)))
            )
            gray = np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))
    return cv2.resize(gray, None, fx=1 / scale, fy=1 / scale, interpolation=cv2.INTER_CUBIC)


def degrade(rng: Generator, coverage: Pixels, size: float, strong: bool = True) -> Pixels:
    """A framed line from ink coverage. Without `strong`, for real lines, it is not always reprinted."""
    ink = coverage.astype(np.float32) / 255
    if rng.random() < 0.75:
        ink = _bend(rng, ink, size)
    box = Box.of(ink > 0.3)
    if rng.random() < (0.65 if strong else 0.4):
        ink = _press(rng, ink, size)
    gray = _scan(rng, _intrude(rng, ink, box), size)
    # A long line is as tall as its tallest letters, which a short sample may not hold.
    spare = max(size * rng.uniform(0.85, 1.3) - box.height, 0) + size * rng.uniform(-0.1, 0.1)
    above = round(spare * rng.uniform(0.25, 0.75))
    top, bottom = box.top - above, box.bottom + round(spare) - above
    box = Box(box.left - 1, top, box.right + 1, max(bottom, top + 8)).within(gray.shape)
    aspect = float(np.exp(rng.normal(0, 0.1)))
    gray = cv2.resize(gray[box.slices], (max(round(box.width * aspect), 2), box.height))
    return frame(gray, Box(0, 0, gray.shape[1], gray.shape[0]))[0]

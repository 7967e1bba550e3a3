"""Marks that are not text, but that the layout network may mistake for it."""

from functools import partial
from pathlib import Path
from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Pixels
from scripts.pages import art
from scripts.pages.sheet import Sheet


def _border(rng: Random, size: int) -> Pixels:
    """A stretch of an ornamental band, of one or several rows."""
    unit = art.motif(rng, round(size * rng.uniform(0.6, 2)))
    band = np.tile(unit, (rng.choice((1, 1, 2, 3)), rng.randint(1, 30)))
    return np.rot90(band, rng.choice((0, 0, 1)))


def _flourish(rng: Random, size: int) -> Pixels:
    """Returns a printer's ornament, symmetrical and tapering at both ends."""
    height, width = round(size * rng.uniform(0.4, 1.6)), round(size * rng.uniform(1, 4))
    taper = np.abs(np.linspace(-1, 1, height))[:, None] + np.linspace(1, 0, width) ** 2
    half = art.noise(rng, (height, width), rng.uniform(2, size / 4)) > 2 * taper - 1.2
    half = half | half[::-1] if rng.random() < 0.6 else half
    return np.hstack([half, half[:, ::-1]]).astype(np.uint8) * 255


def scribble(rng: Random, size: int) -> Pixels:
    """A signature, or a pen's tick or stroke."""
    height, width = (round(size * rng.uniform(0.8, most)) for most in (4, 8))
    turns = np.array([(rng.random(), rng.random()) for _ in range(rng.randint(3, 12))], np.float32)
    course = cv2.resize(turns, (2, 200), interpolation=cv2.INTER_CUBIC).clip(0, 1) * (width, height)
    coverage = np.zeros((height, width), np.uint8)
    cv2.polylines(
        coverage, [course.astype(np.int32)], False, (255,), rng.randint(1, 3), cv2.LINE_AA
    )
    return coverage


def _stain(rng: Random, size: int) -> Pixels:
    """Foxing, a fibre or a worn patch of dirt."""
    height, width = (round(size * rng.uniform(0.3, most)) for most in (2, 5))
    hill = np.outer(np.hanning(height), np.hanning(width))
    grain = art.noise(rng, (height, width), rng.uniform(1.5, size / 3))
    return ((grain + 2 * hill - rng.uniform(1.5, 2.3)) * 400).clip(0, 255).astype(np.uint8)


def _vignette(photographs: tuple[Path, ...], rng: Random, size: int) -> Pixels:
    """Returns the edge map of a photograph, to imitate an engraving in the margin."""
    height, width = (round(size * rng.uniform(1, 9)) for _ in range(2))
    tones = art.photograph(rng, width, height, photographs)
    return cv2.convertScaleAbs(
        cv2.Laplacian(cv2.GaussianBlur(tones, (0, 0), 1.2), cv2.CV_16S), alpha=25
    )


def litter(rng: Random, sheet: Sheet, size: int, count: int, photographs: tuple[Path, ...]) -> None:
    """Scatters `count` marks on the blank paper. Only pen strokes may cross the text."""
    kinds = (_border, _flourish, scribble, _stain, _stain, partial(_vignette, photographs))
    for _ in range(count):
        draw = rng.choice(kinds)
        coverage = draw(rng, size)
        for _ in range(8):
            top, left = (rng.randrange(side) for side in sheet.gray.shape)
            under = sheet.gray[top : top + len(coverage), left : left + coverage.shape[1]]
            if np.ptp(under) < 40 or (draw is scribble and rng.random() < 0.3):
                sheet.stamp(coverage, left, top, rng.choice((0, 0, rng.uniform(0, 200))))
                break

"""What presses, paper, copiers and scanners do to a line."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from persian_ocr.lines.framing import INK_MARGIN, NASKH, NASTALIQ, Band, frame
from persian_ocr.raster.geometry import Array, Box, Pixels
from scripts.training.recogniser.render import BASELINE, SIZE


@dataclass(frozen=True)
class Wear:
    """How hard a kind of line is treated. Lengths are in type sizes, and chances from 0 to 1."""

    band: Band = NASKH
    wobble: float = 0.028  # the most, of strokes
    wave: float = 0.04  # the most, of the baseline
    slant: float = 0.03  # spread of the shear
    tilt: float = 0.004  # spread of the slope that the layout leaves in a line
    recast: float = 0.55  # chance that dots and bars are moved and resized
    pressed: float = 0.65  # chance that ink is spread or starved
    thinnest: float = 0.68  # the highest threshold of that, as a share of a stroke's depth
    coarse: float = 1  # how much blur and loss of resolution the script can bear
    crowded: float = 0.15  # chance of neighbours
    pitch: tuple[float, float] = (1.1, 1.5)  # of those
    width: float = 1  # of the letters, on average
    misjudged: float = 0.09  # spread of the log of the type size that the layout finds
    boxed: float = 0.15  # chance of being scaled by the box round the ink, as plain Tesseract does
    underlined: float = 0.08


PRINTED = Wear()
VOWELLED = Wear(coarse=0.66, wobble=0.02, recast=0.3, pressed=0.4, underlined=0.02)
SCANNED = Wear(coarse=0.8, recast=0.25, pressed=0.4, crowded=0.08, underlined=0.01)
# Naskh as the Nastaliq network gets it, which learns to say so.
UNCALLIGRAPHIC = Wear(NASTALIQ, crowded=0.4, pitch=(1.1, 2), boxed=0)
DENSE = Wear(
    coarse=0.85, wobble=0.045, recast=1, pressed=0.95, thinnest=0.42, crowded=0.5, pitch=(0.95, 1.3), width=0.8,
    boxed=0.05, underlined=0,
)  # fmt: skip
CALLIGRAPHIC = Wear(
    NASTALIQ, coarse=0.58, wobble=0.026, wave=0.07, slant=0.09, tilt=0.025, recast=0.5, thinnest=0.55,
    crowded=0.7, pitch=(1, 2), misjudged=0.13, boxed=0, underlined=0.02,
)  # fmt: skip
_MARK = 0.035  # square type sizes: dots, vowel marks and the bar of gaf have less ink than this


def _field(rng: Generator, shape: tuple[int, ...], cell: float) -> Array:
    """Smooth noise of about unit spread, with features `cell` px across."""
    coarse = rng.standard_normal((int(shape[0] / cell) + 2, int(shape[1] / cell) + 2), np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def _recast(rng: Generator, coverage: Pixels, wear: Wear) -> Pixels:
    """Dots and bars as another founder might cut them: larger, run together, nearer their letter."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats((coverage > 70).view(np.uint8))
    tops, bottoms = stats[:, 1], stats[:, 1] + stats[:, 3]
    clear = (bottoms < BASELINE - 0.15 * SIZE) | (tops > BASELINE + 0.02 * SIZE)
    small = clear & (stats[:, 4] < _MARK * wear.coarse * SIZE**2) & (np.arange(count) > 0)
    loose = cv2.dilate(small[labels].view(np.uint8), np.ones((3, 3), np.uint8))
    marks, result = coverage * loose, coverage * (1 - loose)
    grouped = cv2.connectedComponentsWithStats(cv2.dilate(loose, np.ones((1, 3), np.uint8)))
    across, down, nearer = rng.uniform(0.72, 1.25), rng.uniform(0.85, 1.3), rng.uniform(-0.03, 0.07)
    for n, (x, y, width, height, area) in enumerate(grouped[2][1:].tolist(), 1):
        place = Box(x, y, x + width, y + height)
        mark = marks[place.slices] * (grouped[1][place.slices] == n)
        bar = width > 0.3 * SIZE and area < 0.75 * place.area and y < BASELINE - 0.6 * SIZE
        scale = (rng.uniform(0.6, 1.1),) * 2 if bar else (across, down)
        mark = cv2.resize(mark, None, fx=scale[0], fy=scale[1], interpolation=cv2.INTER_LINEAR)
        dx, dy = rng.normal(0, 0.018 * SIZE * wear.coarse, 2)
        dy += (rng.uniform(0, 0.1) if bar else nearer) * SIZE * (1 if y < BASELINE else -1)
        left, top = (round(place.centre[0] + dx), round(place.centre[1] + dy))
        left, top = left - mark.shape[1] // 2, top - len(mark) // 2
        to = Box(left, top, left + mark.shape[1], top + len(mark)).within(result.shape)
        np.maximum(result[to.slices], mark[to.moved(-left, -top).slices], out=result[to.slices])
    return result


def _crowd(rng: Generator, ink: Pixels, other: Pixels, wear: Wear) -> Pixels:
    """With another line above and below."""
    pitch = rng.uniform(*wear.pitch) * SIZE
    other = np.tile(other[:, SIZE // 2 : -SIZE // 2], ink.shape[1] // (other.shape[1] - SIZE) + 2)
    for side in (-1, 1):
        if rng.random() < 0.85:
            slide = -rng.uniform(0, other.shape[1] - ink.shape[1])
            shift = np.array([(1, 0, round(slide)), (0, 1, round(side * pitch))], float)
            ink = np.maximum(ink, cv2.warpAffine(other, shift, ink.shape[::-1]))
    return ink


def _bend(rng: Generator, ink: Array, wear: Wear) -> Array:
    """Slant, tilt and wobble; small-scale wobble makes one face into many."""
    height, width = ink.shape
    ys, xs = np.arange(height, dtype=np.float32)[:, None], np.arange(width, dtype=np.float32)
    slant = rng.normal(0, 0.15 if rng.random() < 0.08 else wear.slant)
    tilt = np.clip(rng.normal(0, wear.tilt), -0.5 * SIZE / width, 0.5 * SIZE / width)
    wobble, cell = rng.uniform(0, wear.wobble) * SIZE, SIZE * rng.uniform(0.3, 0.5)
    wave = _field(rng, (1, width), 4 * SIZE) * rng.uniform(0, wear.wave) * SIZE
    x = xs + slant * (ys - BASELINE) + wobble * _field(rng, ink.shape, cell)
    y = ys + (wave + float(tilt) * (xs - width / 2)) + wobble * _field(rng, ink.shape, cell)
    return cv2.remap(ink, x, y, cv2.INTER_LINEAR)


def _press(rng: Generator, ink: Array, wear: Wear) -> Array:
    """Spread or starve the ink, unevenly, with rough edges: worn type and photocopies."""
    soft = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.012, 0.034) * SIZE * wear.coarse)
    # Thin faces have less ink to lose.
    peak = float(np.percentile(soft[ink > 0.5], 60)) if (ink > 0.5).any() else 1
    level = rng.uniform(0.18, wear.thinnest) + rng.uniform(0, 0.09) * _field(
        rng, ink.shape, SIZE / 2
    )
    rough = (
        rng.uniform(0, 0.16) * _field(rng, ink.shape, rng.uniform(1.5, 4)) * np.minimum(soft * 5, 1)
    )
    return np.clip((soft / peak + rough - level.clip(0.1, 0.8)) * 5 + 0.5, 0, 1)


def _blemish(rng: Generator, ink: Array, box: Box, wear: Wear) -> Array:
    """Specks, chips, and now and then an underline."""
    for _ in range(rng.poisson(box.width / 120) if rng.random() < 0.2 else 0):
        at = (int(rng.integers(ink.shape[1])), int(rng.integers(ink.shape[0])))
        cv2.ellipse(ink, (at, tuple(rng.uniform(1, 3, 2)), 0), (1,), -1)
    if rng.random() < 0.15:  # chips out of worn type
        ink *= _field(rng, ink.shape, rng.uniform(3, 6)) < rng.uniform(1.5, 2.2)
    if rng.random() < wear.underlined:
        y = BASELINE + int(SIZE * (0.02 + 0.42 * rng.random() ** 2))
        ends = rng.integers(box.left, box.right, 2) if rng.random() < 0.3 else (box.left, box.right)
        ink[y : y + rng.integers(1, 5), min(ends) : max(ends)] = 1
    return ink


def _scan(rng: Generator, ink: Array, wear: Wear) -> Pixels:
    """Sample at some resolution, in two tones or in noisy, compressed grey."""
    bitonal, shape = rng.random() < 0.45, ink.shape
    least = (23 if bitonal else 12) / wear.coarse  # px a type size
    scale = min(rng.uniform(least, least + 35) / SIZE, 1)
    ink = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    if bitonal:
        grain = rng.standard_normal(ink.shape, np.float32) * rng.uniform(0, 0.08)
        gray = ((ink + grain < rng.uniform(0.3, 0.52)) * 255).astype(np.uint8)
    else:
        ink = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.2, 0.35 + 0.55 * scale))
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
    return cv2.resize(gray, shape[::-1], interpolation=cv2.INTER_CUBIC)


def framed(coverage: Pixels, band: Band) -> Pixels:
    """A line as it is, as the product would frame it."""
    box, (top, bottom) = Box.of(coverage > 75), band.rows(SIZE)
    shown = Box(box.left - 1, BASELINE + top, box.right + 1, BASELINE + bottom)
    return frame(255 - coverage, shown.within(coverage.shape), 0, band.stretch)[0]


def degrade(rng: Generator, coverage: Pixels, neighbour: Pixels, wear: Wear) -> Pixels:
    """A worn, framed line. Both lines are ink coverage at `SIZE`, standing on `BASELINE`."""
    box = Box.of(coverage > 75)
    if rng.random() < wear.recast:
        coverage = _recast(rng, coverage, wear)
    if rng.random() < wear.crowded:
        coverage = _crowd(rng, coverage, neighbour, wear)
    ink = coverage * np.float32(1 / 255)
    if rng.random() < 0.8:
        ink = _bend(rng, ink, wear)
    if rng.random() < wear.pressed:
        ink = _press(rng, ink, wear)
    gray = _scan(rng, _blemish(rng, ink, box, wear), wear)
    stretch = wear.width * float(np.exp(rng.normal(0, 0.11)))
    if rng.random() < wear.boxed and box.height > 0.7 * SIZE:
        shown = box.grown(2, rng.uniform(-0.04, 0.08) * SIZE)
        return frame(gray, shown.within(gray.shape), INK_MARGIN, stretch)[0]
    # The layout is less sure of a short line's size and baseline.
    doubt = wear.misjudged * (1.6 if box.width < 2.5 * SIZE else 1)
    top, bottom = wear.band.rows(SIZE * float(np.exp(np.clip(rng.normal(0, doubt), -0.3, 0.3))))
    baseline = BASELINE + round(rng.normal(0, 0.45 * doubt) * SIZE)
    shown = Box(box.left - 2, baseline + top, box.right + 2, baseline + bottom)
    return frame(gray, shown.within(gray.shape), 0, stretch * wear.band.stretch)[0]

"""What lies round, under and over a line without being part of it, for the network to read through.

Each function takes ink from 0 to 1 and the box round the line. It draws into the ink, and returns
the box that a layout would then find.
"""

import cv2
import numpy as np
from numpy.random import Generator

from persian_ocr.raster.geometry import Array, Box
from scripts.training.data.line_frame import BASELINE, SIZE


def smooth_noise(rng: Generator, shape: tuple[int, ...], cell: float) -> Array:
    """Returns noise with a standard deviation near 1 and features `cell` px across."""
    coarse = rng.standard_normal((int(shape[0] / cell) + 2, int(shape[1] / cell) + 2), np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def _some_words(rng: Generator, ink: Array, box: Box) -> tuple[int, int]:
    """The ends of a stretch of the line that starts and stops in white."""
    columns = np.flatnonzero(ink[BASELINE - SIZE // 2 : BASELINE + 4].max(0) > 0.4)
    gaps = np.flatnonzero(np.diff(columns) > 0.2 * SIZE)
    stops = [box.left - 6, *((columns[gaps] + columns[gaps + 1]) // 2).tolist(), box.right + 6]
    if rng.random() < 0.45:
        return box.left - int(rng.integers(3, 24)), box.right + int(rng.integers(3, 24))
    first = int(rng.integers(len(stops) - 1))
    return stops[first], stops[min(first + int(rng.integers(1, 5)), len(stops) - 1)]


def _level_rule(rng: Generator, ink: Array, left: int, right: int, y: float) -> None:
    """Solid, double or dotted, and not quite level."""
    layer, thickness = np.zeros(ink.shape, np.uint8), int(rng.choice((1, 1, 2, 2, 3, 4)))
    rise = rng.normal(0, 1.2)
    for down in (0, thickness + 3)[: 1 + (rng.random() < 0.1)]:
        ends = (left, round(y + down - rise)), (right, round(y + down + rise))
        cv2.line(layer, *ends, (255,), thickness, cv2.LINE_AA)
    if rng.random() < 0.2 and y > BASELINE + 0.08 * SIZE:
        period = int(rng.integers(6, 16))
        layer[:, np.arange(ink.shape[1]) % period >= period * rng.uniform(0.3, 0.7)] = 0
    np.maximum(ink, layer * np.float32(rng.uniform(0.5, 1.3) / 255).clip(0, 1 / 255), out=ink)


def underline(rng: Generator, ink: Array, box: Box) -> Box:
    _level_rule(rng, ink, *_some_words(rng, ink, box), BASELINE + SIZE * rng.uniform(0.04, 0.5))
    return box.grown(rng.uniform(0, 0.3) * SIZE, 0)


def ruling(rng: Generator, ink: Array, box: Box) -> Box:
    """The sides of a table's cell."""
    for height in (rng.uniform(-1.15, -0.72), rng.uniform(0.15, 0.6)):
        if rng.random() < 0.7:
            _level_rule(rng, ink, 0, ink.shape[1], BASELINE + height * SIZE)
    sides = box.left - int(rng.integers(3, 18)), box.right + int(rng.integers(1, 16))
    for x in sides:
        if rng.random() < 0.5:
            ink[:, max(x, 0) : max(x, 0) + int(rng.integers(1, 5))] = rng.uniform(0.5, 1)
    return Box(sides[0] - 2, box.top, sides[1] + 4, box.bottom) if rng.random() < 0.6 else box


def _outlined(rng: Generator, ink: Array, box: Box, squareness: float, wobble: float) -> Box:
    left, right = _some_words(rng, ink, box)
    top, bottom = BASELINE - SIZE * rng.uniform(0.75, 1.2), BASELINE + SIZE * rng.uniform(0.25, 0.7)
    turns = np.linspace(0, 2 * np.pi * (1 + wobble * rng.uniform(-0.05, 0.25)), 200)
    unit = np.column_stack([np.cos(turns), np.sin(turns)])
    unit = np.sign(unit) * np.abs(unit) ** (2 / squareness)
    half = np.array([(right - left) / 2 + wobble * rng.uniform(0, 14), (bottom - top) / 2])
    points = unit * half + ((left + right) / 2, (top + bottom) / 2)
    points += (
        wobble * rng.uniform(1, 4) * np.hstack([smooth_noise(rng, (200, 1), 40) for _ in "xy"])
    )
    layer = np.zeros(ink.shape, np.uint8)
    corners = [np.rint(points * 16).astype(np.int32)]
    cv2.polylines(layer, corners, False, (255,), int(rng.integers(1, 5)), cv2.LINE_AA, 4)
    np.maximum(ink, layer * np.float32(min(rng.uniform(0.5, 1.3), 1) / 255), out=ink)
    around = Box.around(points).grown(3)
    return Box(min(box.left, around.left), box.top, max(box.right, around.right), box.bottom)


def frame(rng: Generator, ink: Array, box: Box) -> Box:
    """A printed box or oval round some words."""
    return _outlined(rng, ink, box, float(rng.choice((200, 200, 200, 12, 3))), 0)


def pen_ring(rng: Generator, ink: Array, box: Box) -> Box:
    return _outlined(rng, ink, box, rng.uniform(2, 5), 1)


def pen_stroke(rng: Generator, ink: Array, box: Box) -> Box:
    """A signature's flourish, or a crease."""
    start = np.array([rng.uniform(box.left, box.right), BASELINE])
    path = np.hstack([smooth_noise(rng, (120, 1), 40) for _ in "xy"]) * (2 * SIZE, SIZE) + start
    layer, corners = np.zeros(ink.shape, np.uint8), [np.rint(path * 16).astype(np.int32)]
    cv2.polylines(layer, corners, False, (255,), int(rng.integers(1, 4)), cv2.LINE_AA, 4)
    np.maximum(ink, layer * np.float32(rng.uniform(0.35, 1) / 255), out=ink)
    return box


def stamp(rng: Generator, ink: Array, box: Box, lettering: Array) -> Box:
    """Rings and slanting words in paler ink; or, with no rings, a watermark."""
    centre = (rng.uniform(box.left, box.right), BASELINE + rng.normal(0, 1.3 * SIZE))
    layer, radius = np.zeros(ink.shape, np.uint8), rng.uniform(1.3, 3.5) * SIZE
    watermark = rng.random() < 0.25
    for share in () if watermark else (1, rng.uniform(0.7, 0.93)):
        axes = (2 * radius * share, 2 * radius * share * rng.choice((1, 1, 0.7)))
        cv2.ellipse(layer, (centre, axes, 0), (255,), int(rng.integers(2, 6)), cv2.LINE_AA)
    pattern = layer * np.float32(1 / 255)
    if watermark or rng.random() < 0.5:
        middle = (lettering.shape[1] / 2, BASELINE)
        scale = rng.uniform(2.5, 6) if watermark else rng.uniform(0.5, 1)
        turn = cv2.getRotationMatrix2D(middle, rng.uniform(-60, 60), scale)
        turn[:, 2] += np.subtract(centre, middle)
        words = cv2.warpAffine(lettering, turn, ink.shape[::-1])
        if not watermark:
            words[:, np.abs(np.arange(ink.shape[1]) - centre[0]) > radius] = 0
        pattern = np.maximum(pattern, words)
    strength = rng.uniform(0.12, 0.35) if watermark else rng.uniform(0.3, 0.8)
    patchy = (1 + rng.uniform(0, 0.3) * smooth_noise(rng, ink.shape, 9)).clip(0, 1.2)
    ink += (1 - ink) * pattern * strength * patchy
    return box


def _dot_screen(rng: Generator, xs: Array, ys: Array) -> Array:
    period = SIZE * rng.uniform(0.08, 0.26)
    angle = np.radians(rng.choice((45, 45, 45, 0, 15, rng.uniform(0, 90))))
    cos, sin = (float(f(angle)) * 2 * np.pi / period for f in (np.cos, np.sin))
    waves = np.cos(xs * cos + ys * sin) + np.cos(ys * cos - xs * sin)
    dots = ((waves - rng.uniform(0.45, 1.5)) * period / 3 + 0.5).clip(0, 1)
    return np.asarray(dots * min(rng.uniform(0.4, 1.8), 1))


def _line_pattern(rng: Generator, xs: Array, ys: Array) -> Array:
    """A banknote's waves, hatching, or the stripes of a photographed screen."""
    period, stripes = SIZE * rng.uniform(0.12, 0.55), rng.random() < 0.45
    angle = rng.normal(np.pi / 2, 0.4) if stripes else rng.choice((0, 0, rng.uniform(0, np.pi)))
    cos, sin = float(np.cos(angle)), float(np.sin(angle))
    along, across = xs * cos + ys * sin, ys * cos - xs * sin
    sway = rng.uniform(0, 0.05 if stripes else 0.3) * SIZE
    across = across + sway * np.sin(along / (SIZE * rng.uniform(0.2, 1)))
    waves = np.cos(across * (2 * np.pi / period))
    if stripes:
        return np.asarray((waves + 1) / 2 * rng.uniform(0.15, 0.55))
    lines = ((waves - rng.uniform(0.2, 0.85)) * 3 + 0.5).clip(0, 1)
    return np.asarray(lines * rng.uniform(0.15, 0.55))


def ground(rng: Generator, ink: Array, box: Box) -> Box:
    """A dot screen, a security pattern or grain, under all of the line or a part."""
    ys, xs = (np.arange(n, dtype=np.float32) + rng.uniform(0, 40) for n in ink.shape)
    kind = rng.random()
    if kind < 0.45:
        pattern = _dot_screen(rng, xs, ys[:, None])
    elif kind < 0.85:
        pattern = _line_pattern(rng, xs, ys[:, None])
    else:
        grain = smooth_noise(rng, ink.shape, rng.uniform(1.5, 3.5)) - rng.uniform(0.8, 1.8)
        pattern = (grain * 2).clip(0, 1) * rng.uniform(0.3, 1)
    if rng.random() < 0.3:  # its edge runs through the band
        pattern[: int(BASELINE - SIZE * rng.uniform(0.6, 1.1))] = 0
    elif rng.random() < 0.3:
        pattern[int(BASELINE + SIZE * rng.uniform(0.2, 0.6)) :] = 0
    ink += (1 - ink) * pattern.astype(np.float32)
    return box.grown(rng.uniform(0, 0.9) * SIZE, 0)

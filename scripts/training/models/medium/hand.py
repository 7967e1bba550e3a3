"""Everyday handwriting, imitated: strokes of one width, as a ballpoint makes them, and no two alike.

Words are the skeletons of drawn ones, bent out of shape. Digits follow a few points each.
"""

from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Box, Pixels
from scripts.training.data.line_frame import BASELINE, ROWS, SIZE
from scripts.training.wear.obstacles import smooth_noise

_FINE = 2  # strokes are drawn so many times larger, and then reduced
# A sign's strokes, as x and y in tenths of its height. A repeated point makes a corner.
_ARABIC_DIGITS = (
    "15 26",  # zero, as a dot and as a ring
    "24 05 17 37 45 24",
    "10 24 29",
    "29 24 00 00 22 42 50",
    "29 24 00 00 22 30 30 42 62 70",
    "60 10 11 29",  # two, with a flat head
    "29 24 00|13 43 62|43 31 50",  # four, in Persian
    "40 11 34 34 07 29 58",  # and in Arabic
    "20 54 68 49 37 37 29 08 14 31",
    "32 05 18 48 65 32",
    "40 11 13 34 53 53 26 09",  # six, in Persian
    "00 31 50 50 55 69",  # and in Arabic
    "00 24 39 39 44 70",
    "09 25 30 30 45 79",
    "43 14 02 20 41 45 59",
)
_MARKS = ("50 25 09", "29 27 19", "06 35 55")  # a slash, a comma and a dash
_LATIN_DIGITS = Path("/usr/share/doc/opencv-doc/examples/data/digits.png")  # 100 by 50, of 20 px


@cache
def _thinning() -> list[Array]:
    """Returns lookup tables for the two passes of Zhang-Suen thinning."""
    bits = (np.arange(256)[:, None] >> np.arange(8)) & 1  # clockwise from the north
    turns = ((bits == 0) & (np.roll(bits, -1, 1) == 1)).sum(1)
    north, east, south, west = bits[:, ::2].T
    simple = (bits.sum(1) >= 2) & (bits.sum(1) <= 6) & (turns == 1)
    return [
        simple & (east * south * (north | west) == 0),
        simple & (north * west * (east | south) == 0),
    ]


def _skeleton(mask: Pixels) -> Pixels:
    weights, mask = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32), mask.copy()
    for _ in range(SIZE // 4):
        for goes in _thinning():
            mask[goes[cv2.filter2D(mask, -1, weights, borderType=cv2.BORDER_CONSTANT)]] = 0
    return mask


def _inked(rng: Random, strokes: Pixels, nib: float) -> Pixels:
    """Thickens one-pixel strokes to the nib's width, with uneven pressure."""
    noise = np.random.default_rng(rng.getrandbits(32))
    reach = _FINE * nib / 2 * np.exp(0.15 * smooth_noise(noise, strokes.shape, SIZE))
    ink = (reach + 0.5 - cv2.distanceTransform(1 - strokes, cv2.DIST_L2, 5)).clip(0, 1)
    ink *= (1 - rng.uniform(0, 0.25) * np.abs(smooth_noise(noise, strokes.shape, SIZE))).clip(
        0.3, 1
    )
    size = (max(strokes.shape[1] // _FINE, 1), ROWS)
    return np.asarray(cv2.resize((255 * ink).astype(np.uint8), size, interpolation=cv2.INTER_AREA))


def _curve(rng: Random, points: Array, jitter: float) -> Array:
    moved = points + [(rng.gauss(0, jitter), rng.gauss(0, jitter)) for _ in points]
    return np.asarray(
        cv2.resize(moved.astype(np.float32), (2, 12 * len(points)), interpolation=cv2.INTER_CUBIC)
    )


def _blank(width: float) -> Pixels:
    return np.zeros((_FINE * ROWS, round(_FINE * width)), np.uint8)


def number(rng: Random, nib: float) -> Pixels:
    height, count = _FINE * SIZE * rng.uniform(0.5, 1.1), rng.choice((1, 2, 3, 4, 5, 6, 8, 10))
    strokes, x = _blank(SIZE * (2 * count + 2)), _FINE * SIZE / 2
    slant, drift, wide = rng.gauss(0.05, 0.2), rng.gauss(0, 0.03), rng.uniform(0.7, 1.3)
    latin, gap = rng.random() < 0.25, rng.uniform(0.05, 0.35)
    for n in range(count):
        unit = height / 10 * rng.lognormvariate(0, 0.13)
        foot = _FINE * BASELINE + height * (rng.gauss(0, 0.07) + drift * (n - count / 2))
        if 0 < n < count - 1 and rng.random() < 0.15:
            sign = rng.choice(_MARKS)
        elif latin:
            x = _latin_digit(rng, strokes, round(x), round(foot), round(12 * unit)) + gap * height
            continue
        else:
            sign = rng.choice(_ARABIC_DIGITS)
        right = x
        for stroke in sign.split("|"):
            xs, ys = _curve(
                rng, np.array([list(map(int, p)) for p in stroke.split()], float), 0.4
            ).T
            points = np.column_stack(
                [x + unit * (wide * xs + slant * (9 - ys)), foot + unit * (ys - 9)]
            )
            cv2.polylines(strokes, [points.round().astype(np.int32)], False, (1,))
            right = max(right, points[:, 0].max())
        x = right + gap * height * rng.uniform(0.4, 1.6)
    return _inked(rng, strokes[:, : round(x) + SIZE], nib)


@cache
def _latin_digits() -> Pixels:
    return np.asarray(cv2.imread(str(_LATIN_DIGITS), cv2.IMREAD_GRAYSCALE))


def _latin_digit(rng: Random, strokes: Pixels, left: int, foot: int, side: int) -> int:
    """Draws the skeleton of a real handwritten digit, and returns the x where it ends."""
    y, x = 20 * rng.randrange(50), 20 * rng.randrange(100)
    digit = cv2.resize(
        _latin_digits()[y : y + 20, x : x + 20], (side, side), interpolation=cv2.INTER_CUBIC
    )
    digit = _skeleton((digit > 100).view(np.uint8))
    digit = digit[Box.of(digit).slices]
    room = strokes[max(foot - len(digit), 0) : foot, left : left + digit.shape[1]]
    room |= digit[: len(room), : room.shape[1]]
    return left + digit.shape[1]


def words(rng: Random, printed: Pixels, nib: float) -> Pixels:
    """Redraws a printed line as imitated handwriting."""
    noise, scale = np.random.default_rng(rng.getrandbits(32)), rng.uniform(0.8, 1.35)
    width = round(_FINE * printed.shape[1] * scale * rng.uniform(0.9, 1.5))
    ys, xs = np.indices((_FINE * ROWS, width), np.float32)
    ys = (ys / _FINE - BASELINE) / scale + rng.gauss(0, 0.03) * (xs - width / 2) / _FINE
    xs = xs * (printed.shape[1] / width) + rng.gauss(0, 0.2) * ys
    for cell, reach in ((1.6, rng.uniform(0.05, 0.12)), (0.7, rng.uniform(0.03, 0.06))):
        xs, ys = (
            axis + reach * SIZE * smooth_noise(noise, xs.shape, _FINE * cell * SIZE)
            for axis in (xs, ys)
        )
    # Blurring rounds the corners, and runs a letter's dots together into one dash.
    soft = cv2.GaussianBlur(printed, (0, 0), rng.uniform(0.8, 1.8))
    mask = cv2.remap(soft, xs, ys + BASELINE, cv2.INTER_LINEAR) > 0.3 * soft.max()
    return _inked(rng, _skeleton(mask.view(np.uint8)), nib)


def scrawl(rng: Random, nib: float) -> Pixels:
    """Quick writing in which no letter can be made out, or initials."""
    strokes, x = _blank(SIZE * 14), _FINE * SIZE * 0.8
    for _ in range(rng.randint(1, 5)):
        steps = [(rng.gauss(0.14, 0.2), rng.gauss(-0.15, 0.25)) for _ in range(rng.randint(3, 9))]
        points = np.array(steps) * _FINE * SIZE
        points = np.column_stack([x + points[:, 0].cumsum(), _FINE * BASELINE + points[:, 1]])
        cv2.polylines(strokes, [_curve(rng, points, 0).round().astype(np.int32)], False, (1,))
        x = points[:, 0].max() + _FINE * SIZE * rng.uniform(0, 0.4)
    return _inked(rng, strokes[:, : max(round(x), 0) + SIZE], nib)

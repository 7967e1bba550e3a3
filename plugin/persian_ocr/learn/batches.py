"""Data augmentation: the words of a few lines are shuffled into new rows, then bent and worn."""

from dataclasses import dataclass
from itertools import pairwise
from random import Random

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from persian_ocr.lines.framing import HEIGHT, STEP
from persian_ocr.raster.geometry import Array, Pixels

_WIDTH = 512  # px of a row, unless a line cannot be cut so short
_REACH = 7  # px: how far the gap between two words may lie from where the network writes the space
# Pixels of black in a column that still counts as a gap, so that a cut may graze a descender.
_WHITE = 1.2


@dataclass(frozen=True)
class Piece:
    """A line, or some words of one."""

    picture: Pixels
    label: str  # from left to right


def into_words(line: Piece, reading: list[tuple[str, int]]) -> list[Piece]:
    """Cuts a line at each space that the network also read, if there is a gap in the ink.

    `reading` has each sign with its step.
    """
    ink = cv2.blur((255 - line.picture).sum(0, dtype=np.float32)[None] / 255, (2, 1))[0]
    cuts = [(-1, 0)]
    for block in Levenshtein.editops(
        line.label, "".join(s for s, _ in reading)
    ).as_matching_blocks():
        for n in range(1, block.size - 1):
            if line.label[block.a + n] == " ":
                x = reading[block.b + n][1] * STEP + STEP // 2
                near = np.arange(
                    max(x - _REACH, cuts[-1][1] + STEP), min(x + _REACH, len(ink) - STEP)
                )
                if (
                    len(near)
                    and ink[x := int(near[(ink[near] + 0.02 * abs(near - x)).argmin()])] < _WHITE
                ):
                    cuts.append((block.a + n, x))
    cuts.append((len(line.label), len(ink)))
    return [
        Piece(line.picture[:, x0:x1], line.label[a + 1 : b]) for (a, x0), (b, x1) in pairwise(cuts)
    ]


def _smooth(noise: np.random.Generator, width: int, cell: int) -> Array:
    coarse = noise.standard_normal((HEIGHT // cell + 2, width // cell + 2), np.float32)
    return np.asarray(cv2.resize(coarse, (width, HEIGHT), interpolation=cv2.INTER_CUBIC))


def _worn(rng: Random, picture: Pixels, width: int) -> Pixels:
    noise, natural = np.random.default_rng(rng.getrandbits(32)), picture.shape[1]
    grid: Array = np.indices((HEIGHT, width), np.float32)
    ys, xs = grid
    scale = max(natural / (width - STEP), rng.uniform(0.9, 1.12))
    ys -= HEIGHT / 2
    xs = xs * scale + ys * rng.gauss(0, 0.07) + _smooth(noise, width, 14) * rng.uniform(0, 1.1)
    ys = ys * rng.uniform(0.9, 1.1) + HEIGHT / 2 + rng.gauss(0, 1.2) + _smooth(noise, width, 80)
    ys += _smooth(noise, width, 14) * rng.uniform(0, 0.9)
    ink = 1 - cv2.remap(picture, xs, ys, cv2.INTER_LINEAR, borderValue=(255,)) / np.float32(255)
    if rng.random() < 0.7:  # more ink or less, and unevenly
        soft = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.4, 1))
        level = rng.uniform(0.33, 0.6) + _smooth(
            noise, width, rng.choice((3, 6, 20))
        ) * rng.uniform(0, 0.09)
        ink = ((soft - level) * rng.uniform(1.7, 3) + 0.5).clip(0, 1)
    for _ in range(rng.randrange(4)):  # specks, and breaks in strokes
        spot = rng.randrange(width), rng.randrange(HEIGHT)
        cv2.circle(ink, spot, rng.randint(1, 2), (rng.choice((0, 0, 1)),), -1)
    return ((1 - ink) * 255).astype(np.uint8)


def batch(rng: Random, lines: list[list[Piece]], pixels: int, squeeze: float) -> list[Piece]:
    """Rows of one width, about `pixels` in all. A few are narrowed by `squeeze`, as plain Tesseract's are."""
    weights = [sum(len(piece.label) for piece in line) for line in lines]

    def run(room: int, least: int) -> list[Piece]:
        line = rng.choices(lines, weights)[0]
        start = rng.choices(range(len(line)), [len(piece.label) for piece in line])[0]
        taken = line[start : start + rng.randint(1, 4)]
        while len(taken) > least and sum(piece.picture.shape[1] for piece in taken) > room:
            taken.pop()
        return taken

    rows = [run(_WIDTH, 1) for _ in range(pixels // _WIDTH)]
    widest = max(sum(piece.picture.shape[1] for piece in row) for row in rows)
    width = -(-max(widest, _WIDTH) // 64) * 64  # few shapes, as each is compiled anew
    rows.sort(key=lambda row: -row[0].picture.shape[1])
    result = []
    for row in rows[: max(pixels // width, 2)]:
        for _ in range(12):
            row += run(width - sum(piece.picture.shape[1] for piece in row), 0)
        picture = np.hstack([piece.picture for piece in row])
        if rng.random() < 0.08:
            picture = cv2.resize(picture, (max(round(picture.shape[1] * squeeze), 1), HEIGHT))
        result.append(Piece(_worn(rng, picture, width), " ".join(piece.label for piece in row)))
    return result

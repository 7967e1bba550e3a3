"""Worn lines of print, handwriting and formulas, alone and side by side, with the medium of each column."""

from dataclasses import replace
from random import Random

import cv2
import numpy as np

from persian_ocr.lines.framing import NASKH, SIDE
from persian_ocr.raster.geometry import Array, Box, Pixels
from persian_ocr.structure.medium import FORMULA, HAND, PRINT
from scripts.training.data.line_frame import BASELINE, ROWS, SIZE
from scripts.training.models.medium import formulas, hand
from scripts.training.models.recogniser import render
from scripts.training.models.recogniser.dataset import Lines
from scripts.training.models.recogniser.scanned import is_inked
from scripts.training.run import Run
from scripts.training.wear import line as wear

UNKNOWN = -1  # the medium of the white between two pieces
# The media of a line's pieces, and its share of the lines.
_MIX = {
    (PRINT,): 44,  # all that must stay text, however badly it reads
    (HAND,): 14,
    (FORMULA,): 4,
    (HAND, PRINT): 14,  # a label and its value
    (PRINT, HAND, PRINT): 4,
    (PRINT, FORMULA, PRINT): 12,
    (PRINT, PRINT, PRINT): 8,  # so that a change of typeface alone is not taken for handwriting
}
# Calligraphy and manuscripts count as print, since we read them.
_PRINTED = {
    "fas": 10,
    "ara": 8,
    "dense": 6,
    "eng": 8,
    "technical": 8,
    "cell": 12,
    "word": 4,
    "form": 6,
}
_PRINTED |= {"signs": 4, "vowelled": 3, "real": 8, "nastaliq": 14, "pen": 6}
_BESIDE = ("fas", "fas", "ara", "ara", "eng", "technical", "cell", "word", "nastaliq")
# A line of several pieces must keep its ends, or its columns' labels would shift.
_MIXED = wear.Wear(NASKH, recast=0.1, pressed=0.4, boxed=0, obstructed=0, misjudged=0.13, tiny=0.12)
_ALONE = replace(_MIXED, obstructed=0.25, misjudged=0.18, enlarged=0.1)
_ROUGH = replace(_ALONE, wobble=0.045, slant=0.06, recast=0.7, pressed=0.8, penned=0.3, crowded=0.3)


def _trimmed(coverage: Pixels) -> Pixels:
    box = Box.of(coverage > 75)
    return coverage[:, box.left : box.right]


def _handwritten(rng: Random, lines: Lines, held_out: bool) -> Pixels:
    nib, kind = SIZE * rng.uniform(0.035, 0.1), rng.random()
    if kind < 0.45:
        return hand.number(rng, nib)
    if kind < 0.58:
        return hand.scrawl(rng, nib)
    source = rng.choice(("nastaliq", "nastaliq", "fas", "ara", "ara", "eng"))
    return hand.words(
        rng, lines.line(rng, source, held_out)[0][:, -rng.randint(3, 8) * SIZE :], nib
    )


def _piece(rng: Random, lines: Lines, medium: int, alone: bool, held_out: bool) -> Pixels:
    if medium == FORMULA:
        return formulas.formula(rng)
    if medium == HAND:
        return _handwritten(rng, lines, held_out)
    source = (
        rng.choices(list(_PRINTED), list(_PRINTED.values()))[0] if alone else rng.choice(_BESIDE)
    )
    if source == "nastaliq":
        coverage = render.nastaliq_line(rng, lines.data, held_out)[0]
    else:
        coverage = lines.line(rng, source, held_out)[0]
    return coverage[:, -(10 if alone else rng.randint(2, 5)) * SIZE :]


def _on_blank(rng: Random, piece: Pixels) -> Pixels:
    """Draws a form's dotted or solid line under the piece."""
    piece, y, step = piece.copy(), BASELINE + rng.randint(-2, 8), rng.choice((1, 7, 9, 12))
    for x in range(0, piece.shape[1], step):
        cv2.circle(piece, (x, y), 1 + (step > 1 and rng.random() < 0.1), (255,), -1)
    return piece


def sample(run: Run, rng: Random, held_out: bool) -> tuple[Pixels, Array]:
    """A framed line, and a medium for each of its columns."""
    lines, (media,) = Lines(run, "naskh"), rng.choices(list(_MIX), list(_MIX.values()))
    parts, labels = [np.zeros((ROWS, SIZE), np.uint8)], list[int]()
    for medium in media:
        while True:
            try:
                if is_inked(piece := _piece(rng, lines, medium, len(media) == 1, held_out)):
                    break
            except LookupError:  # no face at hand has one of the signs
                continue
        piece, gap = _trimmed(piece), round(SIZE * rng.uniform(0.2, 0.8)) * bool(labels)
        ruled = rng.random() < {PRINT: 0.06, HAND: 0.35, FORMULA: 0}[medium]
        parts += [np.zeros((ROWS, gap), np.uint8), _on_blank(rng, piece) if ruled else piece]
        labels += [UNKNOWN] * gap + [medium] * piece.shape[1]
    coverage = np.hstack([*parts, parts[0]])
    how = (
        _MIXED if len(media) > 1 else _ROUGH if media == (PRINT,) and rng.random() < 0.4 else _ALONE
    )
    picture = wear.degrade(np.random.default_rng(rng.getrandbits(32)), coverage, coverage, how)
    columns = np.linspace(0, len(labels) - 1, picture.shape[1] - 2 * SIDE).astype(int)
    return picture, np.pad(np.array(labels, np.int8)[columns], SIDE, constant_values=UNKNOWN)

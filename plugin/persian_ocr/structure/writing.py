"""The chance that a line is writing, and not an ornament, a stain or the grain of a picture.

A small network weighs how the line looks, how it read, and what lies round it. It learned from
pages that were strewn with such things. Lengths are in the line's own type size.
"""

import math
import re
from functools import cache

import cv2
import numpy as np

from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Array, Box
from persian_ocr.raster.grouping import near_pairs
from persian_ocr.raster.networks import sigmoid, stored_weights
from persian_ocr.raster.quantiles import median, quantile, weighted_quantile
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.text import lexicon

LIMIT = 4  # standard deviations: features are clipped to this
BY_LANGUAGE = slice(0, 2)  # the features that come from the word list, which other languages lack
_WORD = 4  # letters: almost any shorter string is some word
_LONG = 4  # type sizes: a shorter line can read well by chance, so it says less of its neighbours
_REACH = (12, 1.2)  # type sizes across and down, within which lines are neighbours
_DARKEST = 0.2  # the quantile of a line's ink that is taken as its tone
_PROBES = 200  # the number of its pixels that are sampled
_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        r"^\d+$",
        r"^[0٠۰]+$",
        r"^[1١۱5٥۵]$",  # what a scratch and a ring read as
        r"^\W*\d+\W+$|^\W+\d+$",
        r"\d[.,/:٫٬-]\d",
        r"^[{}☐☒☑✓;]+$",
        r"^[-–—]+$",
        r"^[^\W\d]$",
        r"\w[.:،؟]$",
        r"^\W*$",
    )
]
_SUREST = 0.99  # scales a confidence, so that the logarithm of its complement stays finite
_SHORTEST = 0.3  # a shorter line counts as this long, when signs per length are worked out
_AROUND = 0.7  # the margin round a line in which stray ink is counted
_OTHER_ROW = 0.8  # between the middles of two lines that are in different rows
_STEEPEST = 10  # degrees: a line's tilt is clipped to this
_FAR_INSIDE = 4  # a line's distance from the edge of the scan is clipped to this
_REFERENCE_LINES = 5  # the best-read lines, whose contrast is taken as the page's


def _of_reading(line: TextLine) -> list[float]:
    text, signs = line.text, max(sum(len(word.text) for word in line.words), 1)
    letters = {lexicon.bare(word.text): word.sureness for word in line.words}
    listed = [
        (len(word), trust)
        for word, trust in letters.items()
        if len(word) >= _WORD and lexicon.commonness(word) > lexicon.DERIVED
    ]
    return [
        math.log1p(sum(count * trust for count, trust in listed)),
        math.log1p(max((count for count, _ in listed), default=0)),
        line.confidence,
        max((word.confidence for word in line.words), default=0),
        -math.log(1 - _SUREST * line.confidence),
        math.log(signs),
        math.log(signs / max(line.length, _SHORTEST)),
        len(set(text)) / signs,
        *(len(re.findall(kind, text)) / signs for kind in (r"\d", "[A-Za-z]", r"[^\w\s]")),
        *(bool(pattern.search(text)) for pattern in _PATTERNS),
    ]


def contrast(line: TextLine, found: Segmentation) -> float:
    """Grey levels between its ink and the paper."""
    xs, ys = line.ink[:: len(line.ink) // _PROBES + 1].T
    return max(255 - quantile(found.ink.flat[ys, xs], _DARKEST), 1)


def _of_neighbours(found: Segmentation, numbers: list[int]) -> Array:
    """Features of each line's surroundings: how well its neighbours read, and the stray ink round
    it.
    """
    lines, wanted = found.lines, set(numbers)
    around = [line.box.grown(_AROUND * line.size).within(found.ink.mask.shape) for line in lines]
    stray = [cv2.countNonZero(found.ink.mask[box.slices]) if box.area else 0 for box in around]
    stray_ink = np.array(stray, float) - [len(line.ink) for line in lines]
    vouching, scraps = np.zeros((len(lines), 4)), np.zeros(len(lines))
    reaches = [
        line.box.grown(*(side * line.size / 2 for side in (_REACH[0], 2 * _REACH[1])))
        for line in lines
    ]
    confidences = [line.confidence for line in lines]
    for pair in near_pairs(reaches):
        for n, k in (pair, pair[::-1]):
            if n not in wanted:
                continue
            box, other, size, sure = lines[n].box, lines[k].box, lines[k].size, confidences[k]
            stray_ink[n] -= len(lines[k].ink) * other.share_in(around[n]) * sure
            scraps[n] += 1 - sure
            alike = sure * max(1 - 2 * abs(math.log(lines[n].size / size)), 0)
            long, stacked = alike * min(lines[k].length / _LONG, 1), box.x_overlap(other) > 0
            drop = abs(box.centre[1] - other.centre[1]) / size
            flush = min(abs(box.right - other.right), abs(box.left - other.left)) / size
            kinds = (
                long * stacked * (drop > _OTHER_ROW),
                alike * stacked * (drop > _OTHER_ROW) * max(1 - flush, 0),
                alike * (not stacked) * max(1 - 2 * drop, 0),
                long * box.share_in(other),
            )
            np.maximum(vouching[n], kinds, out=vouching[n])
    room = np.array([max(box.area, 1) for box in around])
    rows = np.column_stack([vouching, np.log1p(scraps), np.sqrt(stray_ink.clip(0) / room)])
    return rows[numbers]


def measures(found: Segmentation, numbers: list[int]) -> Array:
    """The network's input: a row of features for each line in `numbers`."""
    lines, scan = found.lines, found.ink.scan
    worth = [line.length * line.confidence**2 + 1e-6 for line in lines]
    body = weighted_quantile([line.size for line in lines], worth)
    surest = [lines[n] for n in np.argsort(worth)[-_REFERENCE_LINES:]]
    usual = median([contrast(line, found) for line in surest])
    text = Box.union([n.box for n, w in zip(lines, worth, strict=True) if w > 1] or [scan])
    places = [
        *(
            [f.box for f in found.figures if f.kind is kind]
            for kind in (Kind.PICTURE, Kind.DRAWING, Kind.FORMULA)
        ),
        found.grids,
        found.tabular,
    ]
    of_page = [
        np.average([line.confidence for line in lines], weights=[line.length for line in lines]),
        np.mean([line.confidence for line in lines]),
        math.log1p(sum(worth)),
    ]

    def of_shape(line: TextLine) -> list[float]:
        path, box, size = line.path, line.box, line.size
        inset = min(
            box.left - scan.left,
            scan.right - box.right,
            box.top - scan.top,
            scan.bottom - box.bottom,
        )
        return [
            *(path.doubtful, path.strength, path.light, path.dotted, path.heading),
            math.log(line.length),
            math.log(line.extent.height / size),
            math.log(len(line.ink) / line.extent.area),
            *(math.log(size / body), abs(math.log(size / body))),
            min(abs(path.tilt), _STEEPEST),
            math.log(contrast(line, found) / usual),
            math.log1p(min(max(inset / size, 0), _FAR_INSIDE)),
            *(
                math.log1p(max(-overlap / body, 0))
                for overlap in (box.x_overlap(text), box.y_overlap(text))
            ),
            *(max((box.share_in(place) for place in boxes), default=0) for boxes in places),
        ]

    rows = [[*_of_reading(lines[n]), *of_shape(lines[n]), *of_page] for n in numbers]
    return np.hstack([np.array(rows), _of_neighbours(found, numbers)]).astype(np.float32)


@cache
def _weights() -> dict[str, Array]:
    return stored_weights(__package__, "writing")


def chances(found: Segmentation, numbers: list[int]) -> Array:
    """The probability that each line in `numbers` is writing."""
    if not numbers:
        return np.zeros(0)
    weights = _weights()
    hidden = ((measures(found, numbers) - weights["mean"]) / weights["spread"]).clip(-LIMIT, LIMIT)
    for layer in ("0", "2"):
        hidden = (hidden @ weights[f"{layer}.weight"].T + weights[f"{layer}.bias"]).clip(0)
    return sigmoid(hidden @ weights["4.weight"][0] + weights["4.bias"])

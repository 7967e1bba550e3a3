"""Finds column heads that are printed sideways, which are too short for the layout network.

Each candidate is read both ways up. If it reads well, it replaces the fragments found there.
"""

import re
from collections.abc import Iterator

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath, tilt_between
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.components import patches
from persian_ocr.raster.geometry import Box, Points, Transform, fill
from persian_ocr.segment.segmentation import Segmentation

# Lengths are in type sizes, unless a comment says otherwise.
_GATHER = (0.42, 0.3)  # down and across, between the parts of such a word and its dots
_SHORTEST = 1.4  # the least length of such a word
_THICKEST = 1.7  # its greatest height
_SLIM = 1.4  # the least ratio of its length to its height
_SCRAP = 2  # a longer level line is real text, and not a fragment of such a word
_BASELINE = (0.45, 0.9)  # shares of its height, between which the row with most ink is sought
_SURE = 0.75  # the least confidence of a winning reading
_WORD = re.compile(r"[^\W\d]{3}")
_THINNEST = 0.4  # the least height of such a word: anything thinner is a rule or a single stroke
_UNDER_STROKE = 0.05  # from the row with most ink down to the baseline
_UPRIGHT = 45  # degrees: a line that is tilted less counts as level


def _stacks(found: Segmentation, grid: Box, size: float) -> Iterator[Points]:
    """The pixels of each tall, narrow cluster of ink between the rules."""
    box = grid.within(found.ink.mask.shape)
    ink = found.ink.mask[box.slices].copy()
    for rule in found.rules:
        fill(ink, rule.box.grown(2).corners - (box.left, box.top), 0)
    for line in (other for other in found.lines if other.length > _SCRAP):
        fill(ink, line.outline - (box.left, box.top), 0)
    joined = cv2.dilate(ink, np.ones([round(reach * size) | 1 for reach in _GATHER], np.uint8))
    for ys, xs in patches(joined):
        points = np.column_stack([xs, ys])[ink[ys, xs] > 0] + (box.left, box.top)
        width, height = np.ptp(points, axis=0) / size
        if height > max(_SHORTEST, _SLIM * width) and _THINNEST < width < _THICKEST:
            yield points


def _on_its_side(points: Points, tilt: float, size: float) -> TextLine:
    box = Box.around(level := Transform.turn(tilt)(points))
    rows = np.bincount((level[:, 1] - box.top).astype(int), minlength=box.height)
    low, high = (round(share * box.height) for share in _BASELINE)
    y = box.top + low + int(rows[low:high].argmax()) + _UNDER_STROKE * size
    return TextLine.of(LinePath.straight(tilt, box.left, box.right, y, size), points)


def rivals(found: Segmentation) -> list[TextLine]:
    """Two candidate lines for each such word: one that runs up, and one that runs down."""
    level = [line.size for line in found.lines if tilt_between(line.path.tilt, 0) < _UPRIGHT]
    size = float(np.median(level)) if level else 0
    stacks = [points for grid in found.grids if size for points in _stacks(found, grid, size)]
    return [_on_its_side(points, tilt, size) for points in stacks for tilt in (90, -90)]


def with_winners(lines: list[TextLine], read: list[TextLine]) -> list[TextLine]:
    """Puts each candidate that read well in place of the lines under it.

    `read` is the result of `rivals`, after recognition.
    """
    for pair in zip(read[::2], read[1::2], strict=True):
        best = max(pair, key=lambda line: line.confidence)
        under = [line for line in lines if line.box.mostly_in(best.box)]
        words = [line.confidence for line in under if _WORD.search(line.text)]
        if _WORD.search(best.text) and best.confidence > max([_SURE, *words]):
            lines = [*(line for line in lines if line not in under), best]
    return lines

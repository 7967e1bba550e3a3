"""Finds unclaimed ink that is shaped like writing, such as a lone digit or a missed word.

Each cluster becomes a doubtful line. Whether it is text is decided after it has been read.
"""

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.tracing import nearest_tilt, sure_of_tilt
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.components import find_components, patches
from persian_ocr.raster.geometry import Box, Mask, Points, Transform, halved

# Lengths are in type sizes, unless a comment says otherwise.
_LEAST_COMPONENT = 0.012  # square type sizes: a little under a full stop
_LEAST_INK = 0.018  # square type sizes: the digit one has 0.04, a full stop 0.015
_TALLEST = 3  # the height of the tallest letter, as in a heading
_WIDEST = 8  # the width of the widest group of joined letters
_REACH = (0.15, 0.4)  # down and across, to gather a word's letters and dots
_LOWEST = 0.3  # the height of a word with no tall letter
_ZERO = 0.09  # the least height of an Arabic zero, which in a table may stand alone
# The range of an ellipsis's width; it is kept though it is lower than any word.
_ELLIPSIS = (0.5, 3)
_SMALLEST_TYPE = 0.9  # the least type size given to a cluster, as a share of the body's
_WORD_HEIGHT = 1.1  # a word's height with its dots, in its own type sizes
_DESCENDS = 0.8  # a word taller than this reaches under its baseline
_BASELINE = 0.72  # where such a word's baseline lies, as a share of its height from the top
_SCRAP = 1.8  # a shorter line is too short to show its own type size and baseline
_ROW_REACH = 4  # the farthest that such a line may be from the rest of its row
_FAR_ROW = 30  # the same, in a table
_ON_ROW = (-0.85, 0.8)  # down from that row's baseline: its ink lies between these
_MIDDLE = (-0.5, 0.25)  # the same for its middle: a lone jim hangs under the line
_MOST = 200  # the most strays on a page; further ones are noise, and not worth reading


def _clusters(rest: Mask, figures: list[Box], size: float) -> Iterator[Points]:
    """The pixels of each group of letter-sized components outside the figures."""
    half = halved(rest)
    for box in figures:
        half[box.top // 2 : box.bottom // 2 + 1, box.left // 2 : box.right // 2 + 1] = 0
    components = find_components(half)
    width, height = 2 * components.boxes[:, 2:].T / size
    heavy = 4 * components.mass > _LEAST_COMPONENT * size**2
    letters = heavy & (height < _TALLEST) & (width < _WIDEST)
    if not letters.any():
        return
    half, quarters = components.mask(letters), np.array([(0, 0), (1, 0), (0, 1), (1, 1)])
    joined = cv2.dilate(half, np.ones([round(reach * size) | 1 for reach in _REACH], np.uint8))
    for ys, xs in patches(joined):
        inked = half[ys, xs] > 0
        points = (2 * np.column_stack([xs[inked], ys[inked]])[:, None] + quarters).reshape(-1, 2)
        points = points[(points < rest.shape[::-1]).all(1)]
        yield points[rest[points[:, 1], points[:, 0]] > 0]


def _in_table(points: Points, tables: list[Box]) -> bool:
    return len(points) > 0 and any(Box.around(points).share_in(box) == 1 for box in tables)


def _as_line(points: Points, tilt: float, size: float, tables: list[Box]) -> TextLine | None:
    """None if the cluster has not the height of writing."""
    box = Box.around(Transform.turn(tilt)(points))
    dots = _ELLIPSIS[0] * size < box.width < _ELLIPSIS[1] * size
    zero = box.height > _ZERO * size and _in_table(points, tables)
    if not (dots or zero or box.height > _LOWEST * size) or box.height >= _TALLEST * size:
        return None
    own_size = max(_SMALLEST_TYPE * size, box.height / _WORD_HEIGHT)
    y = box.top + _BASELINE * box.height if box.height > _DESCENDS * size else box.bottom
    path = LinePath.straight(tilt, box.left, box.right, y, own_size, doubtful=True)
    return TextLine.of(path, points)


def stray_lines(
    rest: Mask, lines: list[TextLine], figures: list[Box], tables: list[Box], size: float
) -> list[TextLine]:
    """Doubtful lines for the writing in `rest`, the heaviest first."""
    sure = sure_of_tilt([line.path for line in lines])
    found = [
        line
        for points in _clusters(rest, figures, size)
        if (len(points) > _LEAST_INK * size**2 or _in_table(points, tables))
        and (line := _as_line(points, nearest_tilt(points.mean(0), sure), size, tables))
    ]
    return sorted(found, key=lambda line: -len(line.ink))[:_MOST]


def _in_row(line: TextLine, guides: list[TextLine], reach: float) -> TextLine:
    corners, nearest = line.outline, []
    for guide in guides:
        if guide.path.light != line.path.light or guide.box.y_overlap(line.box) <= 0:
            continue
        (left, top), (right, bottom) = (
            f(guide.path.straighten(corners), 0) for f in (np.min, np.max)
        )
        gap = max(left - guide.extent.right, guide.extent.left - right) / guide.size
        if 0 < gap < reach and _ON_ROW[0] < top / guide.size and bottom / guide.size < _ON_ROW[1]:
            level = _MIDDLE[0] < (top + bottom) / 2 / guide.size < _MIDDLE[1]
            nearest += [(gap, guide.path.part(left, right))] * bool(level)
    if not nearest:
        return line
    path = min(nearest, key=lambda pair: pair[0])[1]
    return TextLine.of(replace(line.path, baseline=path.baseline, size=path.size), line.ink)


def in_rows(lines: list[TextLine], tables: list[Box]) -> list[TextLine]:
    """Gives each very short line the type size and baseline of its row.

    The recogniser needs them to tell a zero from a full stop.
    """
    seen = [line for line in lines if not line.path.doubtful]
    guides = [line for line in seen if line.length > _SCRAP]
    unsure = {line for line in lines if line.path.doubtful and line.length <= _SCRAP}

    def reach(line: TextLine) -> float:
        return _FAR_ROW if any(line.box.mostly_in(table) for table in tables) else _ROW_REACH

    def placed(line: TextLine) -> TextLine:
        near = line if line.length > _SCRAP else _in_row(line, guides, reach(line))
        # A row of short numbers has no better guide than one of themselves.
        return _in_row(line, seen, reach(line)) if near is line and line in unsure else near

    return list(map(placed, lines))

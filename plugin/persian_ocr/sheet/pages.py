"""Finds the pages in a picture (one sheet, or the two sides of a gutter) and the lines on each.

The network's proposal is checked against the text: an outline that would cut off legible text is
widened or dropped, and so is a gutter that lines run across.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.upright import Detection
from persian_ocr.raster.geometry import Array, Pixels, Points, Transform, bounds, contains, fill
from persian_ocr.raster.quantiles import weighted_quantile
from persian_ocr.sheet.edges import (
    WORKING_SIDE,
    Gutter,
    at_border,
    evenly,
    halves,
    is_like_a_sheet,
    paper_outline,
    visible_sides,
)
from persian_ocr.sheet.guides import level_rules

# With more than this share of the text outside it, the outline is a panel and not the sheet.
_MOST_OFF = (
    0.2  # of the text: with more beside it, the "sheet" is a panel in a design, or one of several
)
_CROSSING = 0.04  # if more than this share of the text crosses a gutter, it is only a fold
_ACROSS = 1.5  # type sizes that a line must reach on both sides, to cross it
_BESIDE = 130  # px of the working copy on each side of a gutter in which rules are sought
_MEETS = 6  # px: a rule that ends this near meets the gutter
_BY_GUTTER = 2  # px of the working copy that go with the gutter's dark line
_STRIP = 0.6  # a strip of the facing page is narrower than this share of the other page
_CUT = 0.8  # type sizes: a line that ends this near to the picture's border is cut off
_CUT_OFF = 0.5  # the least share of a strip's lines that are cut off
_LID = 130  # grey level: a scanner's lid is darker than this
_GREY = 30  # and its channels differ by less than this
_WORD = 1.5  # type sizes: anything shorter off the sheet is the desk's grain

# Picks the lines that are legible text, and not the print on something on the desk.
Legible = Callable[[Detection, list[LinePath]], list[LinePath]]
_OUTLINE_STEP = 5  # px of the working copy between the points of an outline
_PAPER_EDGE = (5, 5)  # px: the kernel that covers the paper's blurred edge
_MOSTLY_LID = 0.5  # the share of a scan's surroundings that must look like a lid


@dataclass(frozen=True)
class Leaf:
    """One page as it lies in the picture, in the picture's pixels."""

    outline: Points
    edges: list[Points]  # the stretches of its outline that are straight edges of the paper
    lines: list[LinePath]  # on it
    beside: list[LinePath]  # off the paper, and kept with it
    cut: bool  # whether it was cut at a gutter
    size: float  # of its type


def _length(paths: list[LinePath]) -> float:
    return sum(path.length for path in paths)


def _is_crossed(gutter: Gutter, lines: list[LinePath]) -> bool:
    def crosses(path: LinePath) -> bool:
        offsets = gutter.offsets(path.baseline) / path.size
        return bool(offsets.min() < -_ACROSS and offsets.max() > _ACROSS)

    return _length(list(filter(crosses, lines))) > _CROSSING * _length(lines)


def _is_printed(gutter: Gutter, outline: Points, small: Pixels) -> bool:
    """Whether the "gutter" is a printed line: rules meet it, as in a table and never in a book's
    fold.
    """
    turn = Transform.turn(-math.degrees(math.atan2(*gutter.normal[::-1])))
    x, (_, top), (_, bottom) = turn(gutter.point)[0], turn(outline).min(0), turn(outline).max(0)
    onto = turn.then(Transform.shift(_BESIDE - x, -top))
    gray = small if small.ndim == 2 else cv2.cvtColor(small, cv2.COLOR_RGB2GRAY)
    strip = onto.warp(gray, (math.ceil(bottom - top), 2 * _BESIDE), None)
    ends = np.array([(r[0, 0], r[-1, 0], r[0, 1]) for r in level_rules(strip)]).reshape(-1, 3)
    meeting = (ends[:, 0] < _BESIDE + _MEETS) & (ends[:, 1] > _BESIDE - _MEETS)
    inside = [_distance(outline, onto.inverse((_BESIDE, y))) < -_MEETS for y in ends[meeting, 2]]
    return sum(inside) > 1


def _is_strip(leaf: Leaf, other: Leaf, gutter: Gutter, shape: tuple[int, ...]) -> bool:
    """Whether it is a part of the facing page, cut off by the picture's border."""
    reach, others = (np.abs(gutter.offsets(one.outline)) for one in (leaf, other))
    if reach.max() > _STRIP * others.max():
        return False
    lines = leaf.lines + leaf.beside
    cut = [line for line in lines if at_border(line.baseline, shape, _CUT * line.size).any()]
    return len(cut) >= _CUT_OFF * len(lines)


def _distance(outline: Points, point: Points) -> float:
    """The signed distance from a point to an outline; negative inside."""
    return -float(cv2.pointPolygonTest(outline.astype(np.float32), point.tolist(), True))


def _in_reading_order(leaves: list[Leaf], orientation: float) -> list[Leaf]:
    """The right page first. If the text runs along the gutter, the book is taken to be upright."""
    for turn in (90 * round(orientation / 90), 0):
        middles = [Transform.turn(turn)(leaf.outline.mean(0)) for leaf in leaves]
        across, down = np.abs(middles[0] - middles[-1])
        if across > down:
            return leaves[:: 1 if middles[0][0] > middles[-1][0] else -1]
    return sorted(leaves, key=lambda leaf: Transform.turn(orientation)(leaf.outline.mean(0))[1])


def _outline(paper: Array, small: Pixels, photo: bool) -> Points | None:
    """The paper's outline, if it is shaped like a sheet.

    On a scan, only a dark lid may surround it.
    """
    outline = paper_outline(paper, small)
    if outline is None or not is_like_a_sheet(outline, small.shape):
        return None
    if photo:
        return outline
    inside = np.zeros(small.shape[:2], np.uint8)
    fill(inside, outline)
    round_it = np.atleast_3d(small)[cv2.dilate(inside, np.ones(_PAPER_EDGE, np.uint8)) == 0]
    is_lid = (
        len(round_it)
        and np.mean((round_it.max(1) < _LID) & (np.ptp(round_it, axis=1) < _GREY)) > _MOSTLY_LID
    )
    return outline if is_lid else None


def _type_size(lines: list[LinePath], found: Detection) -> float:
    if lines:
        return weighted_quantile([line.size for line in lines], [line.length for line in lines])
    return found.view.size * math.hypot(found.view.to_source.a, found.view.to_source.d)


def given_leaves(corners: Points, gutter: Points, found: Detection) -> list[Leaf]:
    """The pages that a person marked. The corners go clockwise from the top left.

    `gutter` has the two inner corners of a spread, from the top. It is empty for a single page.
    """
    shape, (top_left, top_right, bottom_right, bottom_left) = found.view.source_shape, corners
    pages = [corners]
    if len(gutter):
        pages = [
            np.array([top_left, *gutter, bottom_left]),
            np.array([gutter[0], top_right, bottom_right, gutter[1]]),
        ]
    lines = [path.moved(found.view.to_source) for path in found.paths if not path.doubtful]
    leaves, step = [], _OUTLINE_STEP * max(shape) / WORKING_SIDE
    for page in pages:
        sides = [evenly(page[[n, (n + 1) % 4]], step) for n in range(4)]
        # The top and the foot of a bound page curve, so only its other two sides are straight.
        straight = sides[1::2] if len(gutter) else sides
        edges = [side for side in straight if not at_border(side, shape, step).all()]
        own = [line for line in lines if contains(page, line.middle)]
        outline = np.vstack([side[:-1] for side in sides])
        leaves.append(Leaf(outline, edges, own, [], len(pages) > 1, _type_size(own, found)))
    return _in_reading_order(leaves, found.view.orientation)


def find_leaves(
    paper: Array,
    gutter: Gutter | None,
    small: Pixels,
    found: Detection,
    legible: Legible,
    photo: bool,
) -> list[Leaf]:
    """`paper` is the network's map. `small` is the picture at the working size, which `gutter` is in."""
    shape, to_picture = found.view.source_shape, found.view.to_source
    scale, whole = (
        max(shape) / max(small.shape[:2]),
        evenly(bounds(small.shape)[[0, 1, 2, 3, 0]], _OUTLINE_STEP)[:-1],
    )
    placed = {path: path.moved(to_picture) for path in found.paths if not path.doubtful}
    outline = _outline(paper, small, photo)
    outline = whole if outline is None else outline
    off = [path for path, line in placed.items() if not contains(outline, line.middle / scale)]
    lines = [line for path, line in placed.items() if path not in off]
    words = [path for path in off if path.length > _WORD * path.size]
    beside = [path.moved(to_picture) for path in legible(found, words)] if words else []
    if _length(beside) > _MOST_OFF * _length(lines + beside):
        outline, lines, beside = whole, lines + beside, []
    parts = (
        halves(outline, gutter, _BY_GUTTER)
        if gutter and not _is_printed(gutter, outline, small)
        else []
    )
    gutter = replace(gutter, point=gutter.point * scale) if gutter and parts else None
    if not gutter or _is_crossed(gutter, lines + beside):
        gutter, parts = None, [outline]

    def on(n: int, some: list[LinePath]) -> list[LinePath]:
        return [s for s in some if np.argmin([_distance(p, s.middle / scale) for p in parts]) == n]

    leaves = []
    for n, part in enumerate(parts):
        own, edges = on(n, lines), [side * scale for side in visible_sides(part, small.shape)]
        size = _type_size(own, found)
        leaves.append(Leaf(part * scale, edges, own, on(n, beside), len(parts) > 1, size))
    if gutter and len(leaves) == 2:
        pairs = zip(leaves, leaves[::-1], strict=True)
        leaves = [leaf for leaf, other in pairs if not _is_strip(leaf, other, gutter, shape)]
    return _in_reading_order(leaves, found.view.orientation)

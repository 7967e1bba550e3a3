"""Finds evidence of tables: grids of rules round text, and areas that the layout network marks.

The structure network decides later whether each is a table.
"""

from collections.abc import Iterator

import cv2
import numpy as np

from persian_ocr.detect.upright import Detection
from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.components import patches
from persian_ocr.raster.geometry import NEIGHBOURS, Box
from persian_ocr.raster.grouping import connected, near_pairs, runs
from persian_ocr.raster.quantiles import median

# Lengths are in type sizes, unless a comment says otherwise.
_MEET = 0.3  # each of two rules may fall short of the other by this
_RIM = 0.7  # from the grid's edge: a nearer rule is its frame
_FILLED = 4  # the fewest cells with text: two rows of two
_LINES = 6  # the most lines in the median cell; a newspaper's ruled columns have more
_HEAD = 2.2  # how far above a grid a dark header row may reach, as it shows no rules
_SEEN = 0.45  # the network's threshold; under a half, as it misses more tables than it invents
_SMALLEST = 12  # square type sizes: three rows of two words
_IN_GRID = 0.6  # share of a line inside a grid, from which it is in one of its cells
_IN_HEAD = 0.9  # the same for a light line and the dark header row


def _edges(places: list[float], low: int, high: int, size: float) -> list[float]:
    inner = [place for place in places if low + _RIM * size < place < high - _RIM * size]
    return [inner[group[0]] for group in runs([(place, place) for place in inner], size / 2)]


def _is_table(rules: list[Rule], box: Box, bodies: list[Box], size: float) -> bool:
    down, across = ([r.box for r in rules if r.upright == way] for way in (True, False))
    xs = _edges([wall.centre[0] for wall in down], box.left, box.right, size)
    ys = _edges([bar.centre[1] for bar in across], box.top, box.bottom, size)
    crossed = any(
        a.left + size < d.centre[0] < a.right - size
        and d.top + size / 2 < a.centre[1] < d.bottom - size / 2
        for a in across
        for d in down
    )
    homes = [(np.searchsorted(xs, b.centre[0]), np.searchsorted(ys, b.centre[1])) for b in bodies]
    if not crossed or len(set(homes)) < _FILLED:
        return False
    cells, counts = np.unique(homes, axis=0, return_counts=True)
    return min(len(set(axis)) for axis in cells.T.tolist()) >= 2 and median(counts) <= _LINES


def ruled_grids(lines: list[TextLine], rules: list[Rule], size: float) -> Iterator[Box]:
    """The box of each ruled table. A grid inside another's cell is returned separately."""
    square = [rule for rule in rules if rule.level or rule.upright]
    for group in connected(
        len(square), near_pairs([rule.box.grown(_MEET * size) for rule in square])
    ):
        ruling = [square[n] for n in group]
        if len(ruling) < _FILLED:
            continue
        # At least two rules reach each side of a grid, so the second furthest gives its edge. This
        # ignores a longer rule that only touches it, such as a running head's.
        edges = np.sort(
            [(r.box.left, r.box.top, r.box.right, r.box.bottom) for r in ruling], axis=0
        )
        box = Box(*edges[1, :2].tolist(), *edges[-2, 2:].tolist())
        inside = [line for line in lines if line.body().share_in(box) > _IN_GRID]
        if _is_table(ruling, box, [line.body() for line in inside], size):
            above = Box(box.left, box.top - round(_HEAD * size), box.right, box.top)
            head = [n for n in lines if n.path.light and n.body().share_in(above) > _IN_HEAD]
            yield Box.union([box, *(line.box for line in head if len(head) > 1)])


def seen_tables(found: Detection) -> list[Box]:
    seen = (found.areas[2] > _SEEN).view(np.uint8)
    seen, step = cv2.morphologyEx(seen, cv2.MORPH_OPEN, NEIGHBOURS), found.area_step
    return [
        Box.around(np.column_stack([xs, ys]) * step).grown(step)
        for ys, xs in patches(seen, int(_SMALLEST * (found.view.size / step) ** 2))
    ]

"""Extends a chart's figure to its axes and their numbers, which lie outside its curve.

The axes also unite a faint curve that was found in pieces.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import connected
from persian_ocr.segment.segmentation import DraftRegion, Segmentation

# Lengths are in type sizes.
_NUMBER = re.compile(r"[-–]?\d[\d.,٫٬/%٪°–\- ]*")
_REACH = 3.5  # from the curve to the nearest number of an axis
_STEP = 9  # the most from one number of an axis to the next, with one missed between
_TICKS = 4  # the fewest numbers that make a drawing a chart; other figures need twice as many
_CURVES = (Kind.DRAWING, Kind.PICTURE, Kind.UNKNOWN)
_PIECE = 4  # square type sizes: the least area of a piece of a curve
_LEVEL = 3  # degrees: the most that it is tilted
_WITHIN = 0.6  # a rule or a figure with more than this share in a chart is part of it
_TICK_MARGIN = 1 / 4  # round an axis's number, so that numbers of unequal length line up


def _axes(found: Segmentation, size: float) -> Iterator[list[Box]]:
    """The rows and columns of isolated numbers that are not in a table."""

    def is_cell(box: Box) -> bool:
        """A chart's grid lines may look like a table's, but a cell has both a row and a column."""
        mates = [
            n.box
            for area in found.tabular
            if box.share_in(area)
            for n in found.lines
            if n.box != box and n.box.share_in(area)
        ]
        in_both = any(box.x_overlap(b) > 0 for b in mates) and any(
            box.y_overlap(b) > 0 for b in mates
        )
        return in_both or any(box.share_in(grid) for grid in found.grids)

    numbers = [line.box for line in found.lines if _NUMBER.fullmatch(line.text)]
    ticks = [box.grown(size * _TICK_MARGIN) for box in numbers if not is_cell(box)]
    for along, across in ((Box.x_overlap, Box.y_overlap), (Box.y_overlap, Box.x_overlap)):
        links = [
            (i, j)
            for (i, a), (j, b) in combinations(enumerate(ticks), 2)
            if across(a, b) > size / 2 and along(a, b) > -_STEP * size
        ]
        yield from ([ticks[n] for n in group] for group in connected(len(ticks), links))


def _chart(
    figure: DraftRegion, axes: list[list[Box]], found: Segmentation, size: float
) -> Box | None:
    near = figure.box.grown(_REACH * size)
    ticks = {tick for axis in axes if any(box.share_in(near) > 0 for box in axis) for tick in axis}
    if len(ticks) < _TICKS * (1 if figure.kind is Kind.DRAWING else 2):
        return None
    for chosen in (ticks, {tick for tick in ticks if tick.share_in(near) > 0}):
        whole = Box.union([figure.box, *chosen]).within(found.ink.mask.shape)
        prose = (line.box for line in found.lines if len(line.words) > _TICKS)
        beside = any(
            2 * box.y_overlap(whole) > box.height
            and box.x_overlap(whole) > -_REACH * size
            and 2 * box.share_in(figure.box) < 1
            for box in prose
        )
        if len(chosen) >= _TICKS and not beside:
            return whole
    return None


def with_axes(
    found: Segmentation, loose: list[DraftRegion], size: float
) -> tuple[Segmentation, list[DraftRegion]]:
    """Merges each chart with its axes. `loose` is unclaimed ink, which may be pieces of a curve."""
    curves = [
        f
        for f in found.figures + loose
        if f.kind in _CURVES and abs(f.tilt) < _LEVEL and f.box.area > _PIECE * size**2
    ]
    axes = [axis for axis in _axes(found, size) if len(axis) > 1] if curves else []
    charts = [box for figure in curves if (box := _chart(figure, axes, found, size))]
    pairs = combinations(enumerate(charts), 2)
    links = [(i, j) for (i, a), (j, b) in pairs if max(a.share_in(b), b.share_in(a)) > _WITHIN / 2]
    charts = [Box.union(charts[n] for n in group) for group in connected(len(charts), links)]

    def is_apart(box: Box) -> bool:
        return not any(box.share_in(chart) > _WITHIN for chart in charts)

    figures = [f for f in found.figures if is_apart(f.box)]
    figures += [DraftRegion(Kind.DRAWING, box.corners) for box in charts]
    rules = [rule for rule in found.rules if is_apart(rule.box)]
    return replace(found, figures=figures, rules=rules), [r for r in loose if is_apart(r.box)]

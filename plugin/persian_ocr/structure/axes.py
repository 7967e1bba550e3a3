"""A chart's axes and the numbers along them lie outside its curve, and are part of its figure."""

import re
from dataclasses import replace

from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Box
from persian_ocr.segment.segmentation import DraftRegion, Segmentation

_NUMBER = re.compile(r"[-–]?\d[\d.,٫٬/%٪–-]*")
_REACH = 3.5  # type sizes from the curve to a number on its axis
_TICKS = 4  # numbers, to make an axis
_WITHIN = 0.6  # of a rule: with more in a chart, it is an axis or a grid line


def _with_numbers(figure: DraftRegion, found: Segmentation, size: float) -> DraftRegion:
    near = figure.box.grown(_REACH * size)
    lines = [line for line in found.lines if line.box.share_in(near) > 0]
    tables = found.grids + found.tabular
    ticks = [
        line.box.grown(size / 4)
        for line in lines
        if _NUMBER.fullmatch(line.text) and not any(line.box.share_in(box) for box in tables)
    ]
    if figure.kind is not Kind.DRAWING or figure.tilt or len(ticks) < _TICKS:
        return figure
    whole = Box.union([figure.box, *ticks]).within(found.ink.mask.shape)
    prose = (line for line in lines if len(line.words) > _TICKS)
    takes_text = any(n.box.share_in(whole) > n.box.share_in(figure.box) + 0.5 for n in prose)
    return figure if takes_text else replace(figure, outline=whole.corners)


def with_axes(found: Segmentation, size: float) -> Segmentation:
    figures = [_with_numbers(figure, found, size) for figure in found.figures]
    charts = [new.box for new, old in zip(figures, found.figures, strict=True) if new is not old]
    rules = [r for r in found.rules if not any(r.box.share_in(box) > _WITHIN for box in charts)]
    return replace(found, figures=figures, rules=rules)

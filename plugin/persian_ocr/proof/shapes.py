"""Outlines for the regions and the lines that edits make."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from persian_ocr.document.measure import level_box
from persian_ocr.page import Line, Page, Region, Word
from persian_ocr.raster.geometry import Box, Polygon, Transform, to_polygon


def outline_of(box: Box, orientation: float, page: Page) -> Polygon:
    """The inverse of `level_box`."""
    return to_polygon(Transform.turn(-orientation)(box.corners), (page.height, page.width))


def holding(region: Region, lines: Sequence[Line], page: Page) -> Region:
    """The region with other lines, and an outline to fit."""
    box = Box.union([level_box(line.outline, region.orientation) for line in lines])
    first = replace(lines[0], continues_row=False, joined=False)
    outline = outline_of(box, region.orientation, page)
    return replace(region, outline=outline, lines=(first, *lines[1:]))


def with_words(line: Line, words: Sequence[Word], orientation: float, page: Page) -> Line:
    """The line made longer or shorter, to hold just those words."""
    if tuple(words) == line.words:
        return line
    own = level_box(line.outline, orientation)
    ends = Box.union([level_box(word.outline, orientation) for word in words])
    level, xs = Transform.turn(orientation), (ends.left, ends.right)
    course = np.column_stack([xs, np.interp(xs, *level(line.baseline).T)])
    return replace(
        line,
        outline=outline_of(replace(own, left=ends.left, right=ends.right), orientation, page),
        baseline=to_polygon(level.inverse(course), (page.height, page.width)),
        words=tuple(words),
        blanks=(),
    )

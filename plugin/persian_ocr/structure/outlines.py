"""A block of text as a region: its outline, and its own tilt."""

import numpy as np

from persian_ocr.graph.tilts import usual_tilt
from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Box, Points, Transform
from persian_ocr.segment.segmentation import DraftRegion
from persian_ocr.structure.blocks import TextBlock

# A block with more than this share in a figure lies on it, and does not wrap round it.
_ON_FIGURE = 0.9
_SURE_TILT = 60  # type sizes: the total line length that a block needs to have a tilt of its own


def _outline(block: TextBlock, tilt: float, figures: list[Box]) -> Points:
    """A rectangle, or steps round a figure that the text wraps."""
    level = Transform.turn(tilt)
    rows = [Box.around(level(np.vstack([line.outline for line in row]))) for row in block.rows]
    whole = Box.union(rows)
    wraps = any(
        min(figure.x_overlap(block.box), figure.y_overlap(block.box)) > 0
        and block.box.share_in(figure) < _ON_FIGURE
        for figure in figures
    )
    if not wraps or len(rows) < 2:
        return level.inverse(whole.corners)
    rights, lefts = list[tuple[int, int]](), list[tuple[int, int]]()
    for n, row in enumerate(rows):
        around = rows[max(n - 1, 0) : n + 2]
        # Each side steps where the wider of two rows ends, so that no tip is left outside.
        for side, edge, sign in ((rights, lambda b: b.right, 1), (lefts, lambda b: b.left, -1)):
            top = (
                row.top
                if n == 0 or sign * edge(row) >= sign * edge(around[0])
                else around[0].bottom
            )
            bottom = (
                row.bottom
                if n == len(rows) - 1 or sign * edge(row) > sign * edge(around[-1])
                else around[-1].top
            )
            side += [(edge(row), top), (edge(row), max(bottom, top))]
    points: Points = np.array([lefts[0], *rights, *lefts[:0:-1]], float)
    for side_ys in (points[1 : len(rights) + 1, 1], points[: len(rights) : -1, 1]):
        side_ys[:] = np.maximum.accumulate(side_ys)
    return level.inverse(points)


def as_regions(column: list[TextBlock], figures: list[Box]) -> list[DraftRegion]:
    """A region for each block. One with little text takes the tilt of its whole column."""
    regions, common = [], usual_tilt([line for block in column for line in block.lines])
    for block in column:
        long = sum(line.extent.width for line in block.lines) > _SURE_TILT * block.size
        tilt = usual_tilt(block.lines) if long else common
        rows = tuple(row[::-1] if all(n.left_to_right for n in row) else row for row in block.rows)
        regions.append(
            DraftRegion(Kind.TEXT, _outline(block, tilt, figures), tilt, block.role, rows)
        )
    return regions

"""A block into paragraphs, where the page parts them: at an indent, a short line or extra space."""

from dataclasses import replace

import numpy as np

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Array, Box, Points, Transform
from persian_ocr.raster.quantiles import median, quantile
from persian_ocr.segment.segmentation import DraftRegion
from persian_ocr.structure.blocks import TextBlock, usual_tilt

# Lengths are in type sizes, unless a comment says otherwise.
_INDENT = 0.6  # the least: more than the starts of flush lines differ
_JUSTIFIED = 0.5  # short of the margin: the most for the median line of justified text
_SHORT = 1.5  # short of the margin, in justified text
_RAGGED, _RAGGED_SHARE = 5, 0.3  # the same in ragged text: a long word, or that share of the width
_USUAL_PITCH = 0.35  # the quantile of a block's pitches that has no space between paragraphs
_SPACED = 1.2  # of that pitch
_FIGURE_MARGIN = 1.3  # between a figure and the text that wraps it
_ON_FIGURE = 0.9  # of a block: with more inside a figure, it lies on it and does not wrap it
_SURE_TILT = 60  # of line in a paragraph, to measure its own tilt by


def _insets(block: TextBlock, figures: list[Box]) -> Array:
    """How far the rows fall short of the margins or of a figure: where they start, and where they end."""
    box, size = block.box, block.size
    insets = np.array([(box.right - b.right, b.left - box.left) for b in block.bodies], float)
    for inset, body in zip(insets, block.bodies, strict=True):
        for figure in figures:
            if figure.y_overlap(body) > -size and figure.x_overlap(box) > size:
                side = int(figure.centre[0] < body.centre[0])
                inset[side] -= figure.x_overlap(box) + _FIGURE_MARGIN * size
    left_to_right = sum(line.left_to_right for line in block.lines) > len(block.rows) / 2
    return insets.clip(0).T[:: -1 if left_to_right else 1]


def _breaks(block: TextBlock, figures: list[Box]) -> list[int]:
    """The rows that start a paragraph."""
    block = replace(block, rows=tuple(row[:1] for row in block.rows))  # no numbers in the margin
    bodies, size = block.bodies, block.size
    if len(bodies) < 2 or block.role not in (Role.PARAGRAPH, Role.FOOTNOTE):
        return []
    starts, ends = _insets(block, figures)
    centred = np.abs(starts - ends).max() < size
    justified = median(ends) < _JUSTIFIED * size
    ragged = max(_RAGGED_SHARE * block.box.width, _RAGGED * size)
    short = ends > (_SHORT * size if justified else ragged)
    pitches = np.diff([body.centre[1] for body in bodies])
    spaced, breaks = _SPACED * quantile(pitches, _USUAL_PITCH), []
    for n in range(1, len(bodies)):
        indented = starts[n] > starts[n - 1] + _INDENT * size and (
            n + 1 == len(bodies) or starts[n] > starts[n + 1] + _INDENT * size
        )
        hanging = n + 1 == len(bodies) and short[n] and not short[n - 1]
        if pitches[n - 1] > spaced or (
            not centred and (short[n - 1] or (indented and not hanging))
        ):
            breaks.append(n)
    return breaks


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


def paragraphs(block: TextBlock, figures: list[Box]) -> list[DraftRegion]:
    """A region for each paragraph of the block."""
    regions = []
    for part in block.cut(_breaks(block, figures)):
        # A few short lines are no measure of tilt; the rest of their block is.
        long = sum(line.extent.width for line in part.lines) > _SURE_TILT * part.size
        tilt = usual_tilt(part.lines if long else block.lines)
        rows = tuple(
            row[::-1] if all(line.left_to_right for line in row) else row for row in part.rows
        )
        regions.append(
            DraftRegion(
                Kind.TEXT, _outline(replace(part, rows=rows), tilt, figures), tilt, block.role, rows
            )
        )
    return regions

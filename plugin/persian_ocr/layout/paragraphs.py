"""A stack into paragraphs, where the page parts them: at an indent, a short line or extra space."""

from dataclasses import replace

import numpy as np

from persian_ocr.averages import median, quantile
from persian_ocr.geometry import Box, Points, Transform
from persian_ocr.layout.parts import Block
from persian_ocr.layout.stacks import Stack, usual_tilt
from persian_ocr.page import Kind, Role

_INDENT = 0.6  # type sizes
_SHORT = 1.5  # type sizes short of the margin, in justified text
_SPACED = 1.2  # of the stack's usual pitch


def _breaks(stack: Stack, figures: list[Box]) -> list[int]:
    stack = replace(stack, rows=tuple(row[:1] for row in stack.rows))  # no numbers in the margin
    bodies, size = stack.bodies, stack.size
    if len(bodies) < 2 or stack.role not in (Role.PARAGRAPH, Role.FOOTNOTE):
        return []
    # How far each line falls short of the stack's margins, where it starts and where it ends.
    insets = np.array(
        [(stack.box.right - body.right, body.left - stack.box.left) for body in bodies], float
    )
    for inset, body in zip(insets, bodies, strict=True):
        for figure in figures:
            if figure.y_overlap(body) > -size and figure.x_overlap(stack.box) > size:
                inset[int(figure.centre[0] < body.centre[0])] -= (
                    figure.x_overlap(stack.box) + 1.3 * size
                )
    starts, ends = insets.clip(0).T[
        :: -1 if sum(s.left_to_right for s in stack.strips) > len(bodies) / 2 else 1
    ]
    centred = np.abs(starts - ends).max() < size
    justified = median(ends) < 0.5 * size
    short = ends > (_SHORT * size if justified else max(0.3 * stack.box.width, 5 * size))
    pitches = np.diff([body.centre[1] for body in bodies])
    spaced, breaks = _SPACED * quantile(pitches, 0.35), []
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


def _outline(stack: Stack, tilt: float, figures: list[Box]) -> Points:
    """A rectangle, or steps round a figure that the text wraps."""
    level = Transform.turn(tilt)
    rows = [Box.around(level(np.vstack([strip.outline for strip in row]))) for row in stack.rows]
    whole = Box.union(rows)
    wraps = any(
        min(figure.x_overlap(stack.box), figure.y_overlap(stack.box)) > 0
        and stack.box.share_in(figure) < 0.9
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


def paragraphs(stack: Stack, figures: list[Box]) -> list[Block]:
    blocks = []
    for part in stack.cut(_breaks(stack, figures)):
        # A few short lines are no measure of tilt; the rest of their stack is.
        long = sum(strip.extent.width for strip in part.strips) > 60 * part.size
        tilt = usual_tilt(part.strips if long else stack.strips)
        rows = tuple(row[::-1] if all(s.left_to_right for s in row) else row for row in part.rows)
        blocks.append(
            Block(
                Kind.TEXT, _outline(replace(part, rows=rows), tilt, figures), tilt, stack.role, rows
            )
        )
    return blocks

"""Where the tables are: where the network sees one, and where short lines fall into a grid."""

import cv2
import numpy as np

from persian_ocr.averages import median
from persian_ocr.blots import patches
from persian_ocr.geometry import Box, tilted_rectangle
from persian_ocr.layout.figures import SLACK, grid_corners, merged
from persian_ocr.layout.grouping import connected, near_pairs, runs
from persian_ocr.layout.parts import Block
from persian_ocr.layout.rules import Rule
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.survey import Survey
from persian_ocr.layout.tracing import nearest_tilt, sure_of_tilt
from persian_ocr.page import Kind

_CELL, _APART, _PITCH = 9, 12, 3.4  # type sizes: the widest cell, gap in a row, and row step


def _is_grid(cells: list[Box], size: float) -> bool:
    """Three or more columns with white between them, and not all justified as prose or verse is."""
    columns = [
        [cells[n] for n in group] for group in runs([(c.left, c.right) for c in cells], 0.8 * size)
    ]
    widths = [[cell.width for cell in column] for column in columns if len(column) >= 3]
    return len(widths) >= 3 and any(
        median(own) < 0.8 * max(own) or max(own) < 4 * size for own in widths
    )


def _aligned(strips: list[Strip], size: float) -> list[Box]:
    """Runs of rows that each hold three or more short lines and no long one."""
    bodies = [
        strip.body() for strip in strips if not strip.thread.doubtful and abs(strip.thread.tilt) < 3
    ]
    short = [body for body in bodies if body.width < _CELL * size]
    prose = [body for body in bodies if body.width >= _CELL * size]
    reach = [body.grown(_APART * size / 2, -0.25 * size) for body in short]
    rows = [
        [short[n] for n in group]
        for group in connected(len(short), near_pairs(reach))
        if len(group) >= 3
    ]
    boxes = [Box.union(row) for row in rows]
    near = near_pairs([box.grown(0, (_PITCH - 0.8) * size / 2) for box in boxes])
    tables = []
    for group in connected(len(rows), near):
        box = Box.union(boxes[n] for n in group)
        clear = sum(line.share_in(box) > 0.3 for line in prose) <= len(group) / 4
        if len(group) >= 3 and clear and _is_grid([cell for n in group for cell in rows[n]], size):
            tables.append(box)
    return tables


def _trimmed(strips: list[Strip], rules: list[Box]) -> list[Strip]:
    """Without captions and prose: rows of a single line at either end, outside the rules."""
    bodies = [strip.body() for strip in strips]
    rows = runs([(body.top, body.bottom) for body in bodies])
    top, bottom = (
        min((r.top for r in rules), default=np.inf),
        max((r.bottom for r in rules), default=-np.inf),
    )
    tabular = [
        n for n, row in enumerate(rows) if len(row) > 1 or top < bodies[row[0]].centre[1] < bottom
    ]
    return [strips[n] for row in rows[tabular[0] : tabular[-1] + 1] for n in row] if tabular else []


def find_tables(found: Survey, strips: list[Strip], rules: list[Rule]) -> list[Block]:
    """Each reaches as far as the rules and lines that lie largely in it."""
    size, step = found.view.size, found.area_step
    mask = cv2.morphologyEx(
        (found.areas[2] > 0.45).view(np.uint8), cv2.MORPH_OPEN, np.ones((3, 3), np.uint8)
    )
    sure, blocks = sure_of_tilt([strip.thread for strip in strips]), []
    seen = [
        Box.around(grid_corners(ys, xs, step))
        for ys, xs in patches(mask, int(12 * (size / step) ** 2))
    ]
    for rough in seen + _aligned(strips, size):
        own = [r for r in rules if r.box.share_in(rough.grown(SLACK * size)) > 0.5]
        inside = rough.grown(-size)
        through = [
            r
            for r in rules
            if r.upright and min(r.box.x_overlap(inside), r.box.y_overlap(inside)) > 0
        ]
        own += through if len(through) >= 2 else []
        # A grid's upright rules lead on to rows that the network missed, and those to more columns.
        grid = Box.union([rough, *(r.box for r in own)]).grown(0.3 * size)
        own = [r for r in rules if r.box.share_in(grid) > 0.7 or r in own]
        across = [r.box for r in own if r.level]
        inner = Box.union([rough, *across])
        lines = [
            s.outline
            for s in _trimmed([s for s in strips if s.body().share_in(inner) > 0.6], across)
        ]
        if len(lines) >= 3:
            points = np.vstack([*lines, *(r.outline for r in own)])
            tilt = nearest_tilt(points.mean(0), sure)
            tilt = tilt if 1 < abs(tilt) < 45 else 0
            blocks.append(Block(Kind.TABLE, tilted_rectangle(points, tilt), tilt))
    return merged(blocks, size)

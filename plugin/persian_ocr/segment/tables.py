"""Where the tables are: where rules make a grid, where the network sees one, and where short lines fall into a grid."""

from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.tracing import nearest_tilt, sure_of_tilt
from persian_ocr.detect.upright import Detection
from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import BODY_HEIGHT, TextLine
from persian_ocr.page import Kind
from persian_ocr.raster.components import patches
from persian_ocr.raster.geometry import Box, tilted_rectangle
from persian_ocr.raster.grouping import column_boxes, connected, near_pairs, runs
from persian_ocr.raster.quantiles import median
from persian_ocr.segment.figures import SLACK, grid_corners, merged
from persian_ocr.segment.grids import ruled_tables
from persian_ocr.segment.segmentation import DraftRegion

# Lengths are in type sizes, unless a comment says otherwise.
_CELL, _APART, _PITCH = 9, 18, 3.4  # the widest cell, gap in a row, and row step
_LEAST = 3  # rows, columns and lines: two of each are as often verse, or a list
_COLUMN_GAP = 0.8  # the least white between unruled columns
_RAGGED = 0.8  # a column's usual width over its widest: justified text has more
_NARROW = 4  # a column that holds a word or a number, and cannot be prose
_ROW_STEP = 2.4  # from a table's edge to the middle of one more row
_GUTTER_REACH = 12  # above and below a table, in which prose shows the page's columns
_ACROSS = 0.8  # of the lines beside a gutter: so many have a fellow in a table that spans it
_LEVEL = 3  # degrees: lines tilted more do not fall into rows
_ROW_INSET = 0.25  # taken off a line's body above and below, so that rows do not touch
_PROSE_IN, _PROSE_ROWS = 0.3, 4  # the share of a long line inside; rows for each such line allowed

_SEEN = 0.45  # the network's probability: under a half, as it misses more tables than it invents
_SMALLEST = 12  # square type sizes: three rows of two words
_GRID_RIM = 0.3  # by which a rule may overshoot its grid
_RULE_IN, _LINE_IN = 0.7, 0.6  # the shares of a rule and of a line that put them in the table
# Of what the network saw: with more in several grids of rules, or in one, there is no other table.
_RULED, _ALL_RULED = 0.7, 0.93
_ASKEW = (1, 45)  # degrees: a table shares the tilt of its text, within these


def _is_grid(cells: list[Box], size: float) -> bool:
    """Three or more columns with white between them, and not all justified as prose or verse is."""
    columns = [
        [cells[n] for n in group]
        for group in runs([(c.left, c.right) for c in cells], _COLUMN_GAP * size)
    ]
    widths = [[cell.width for cell in column] for column in columns if len(column) >= _LEAST]
    return len(widths) >= _LEAST and any(
        median(own) < _RAGGED * max(own) or max(own) < _NARROW * size for own in widths
    )


def _aligned(lines: list[TextLine], size: float) -> list[Box]:
    """Runs of rows that each hold three or more short lines and no long one."""
    level = [line for line in lines if abs(line.path.tilt) < _LEVEL]
    bodies, sure = [line.body() for line in level], {n.body() for n in level if not n.path.doubtful}
    short = [body for body in bodies if body.width < _CELL * size]
    prose = [body for body in bodies if body.width >= _CELL * size]
    reach = [body.grown(_APART * size / 2, -_ROW_INSET * size) for body in short]
    rows = [
        [short[n] for n in group]
        for group in connected(len(short), near_pairs(reach))
        if len(group) >= _LEAST and sum(short[n] not in sure for n in group) <= 1  # a lone digit
    ]
    boxes = [Box.union(row) for row in rows]
    near = near_pairs([box.grown(0, (_PITCH - BODY_HEIGHT) * size / 2) for box in boxes])
    tables = []
    for group in connected(len(rows), near):
        cells = [cell for n in group for cell in rows[n]]
        columns = runs([(cell.left, cell.right) for cell in cells])
        # The last lines of paragraphs in the next column are short too, but they are few.
        box = Box.union([cells[n] for own in columns if len(own) >= _LEAST for n in own] or cells)
        clear = sum(line.share_in(box) > _PROSE_IN for line in prose) <= len(group) / _PROSE_ROWS
        if len(group) >= _LEAST and clear and _is_grid(cells, size):
            tables.append(box)
    return tables


def _trimmed(lines: list[TextLine], rules: list[Box]) -> list[TextLine]:
    """Without captions and prose: rows of a single line at either end, outside the rules."""
    bodies = [line.body() for line in lines]
    rows = runs([(body.top, body.bottom) for body in bodies])
    top, bottom = (
        min((r.top for r in rules), default=np.inf),
        max((r.bottom for r in rules), default=-np.inf),
    )
    tabular = [
        n for n, row in enumerate(rows) if len(row) > 1 or top < bodies[row[0]].centre[1] < bottom
    ]
    return [lines[n] for row in rows[tabular[0] : tabular[-1] + 1] for n in row] if tabular else []


def _outer_rows(cells: list[TextLine], lines: list[TextLine], size: float) -> list[TextLine]:
    """Rows just above and below an unruled table that have one short line in each of its columns."""
    bodies = [cell.body() for cell in cells]
    whole, step = Box.union(bodies), round(_ROW_STEP * size)
    columns = column_boxes(bodies, _COLUMN_GAP * size)
    found = []
    for top in (whole.top - step, whole.bottom):
        row = [
            line
            for line in lines
            if line.body().x_overlap(whole) > 0 and top < line.body().centre[1] < top + step
        ]
        homes = [[n for n, c in enumerate(columns) if c.x_overlap(own.body()) > 0] for own in row]
        if len(row) > 1 and sorted(homes) == [[n] for n in range(len(columns))]:
            found += row if all(line.length < _CELL for line in row) else []
    return found


def _by_column(rough: Box, lines: list[TextLine], rules: list[Rule], size: float) -> list[Box]:
    """Its parts on the two sides of a gutter of the page, unless its rows run on across that."""
    near = [b for line in lines if (b := line.body()).y_overlap(rough) > -_GUTTER_REACH * size]
    prose = [body for body in near if body.width > _CELL * size]
    bars = near + [r.box for r in rules if r.level and r.box.y_overlap(rough) > -size]
    for left, right in pairwise(column_boxes(bars)):
        flush = min(
            sum(0 <= left.right - body.right < size for body in prose),
            sum(0 <= body.left - right.left < size for body in prose),
        )
        walled = any(r.upright and left.right < r.box.left < right.left for r in rules)
        if walled or flush < _LEAST or not rough.left < left.right < right.left < rough.right:
            continue
        parts = [replace(rough, right=left.right), replace(rough, left=right.left)]
        ys = [[b.centre[1] for b in near if b.share_in(part) > 0.5] for part in parts]
        ruled = [any(r.level and r.box.share_in(p.grown(size)) > 0.5 for r in rules) for p in parts]
        level = sum(any(abs(y - other) < _ROW_INSET * size for other in ys[1]) for y in ys[0])
        if (
            any(ruled)
            or level < _ACROSS * len(ys[0])
            or any(b.share_in(rough) > 0.5 for b in prose)
        ):
            return parts
    return [rough]


def _own_rules(rough: Box, rules: list[Rule], size: float) -> list[Rule]:
    """The rules of the table that lies roughly in that box."""
    own = [r for r in rules if r.box.share_in(rough.grown(SLACK * size)) > 0.5]
    inside = rough.grown(-size)
    through = [
        r for r in rules if r.upright and min(r.box.x_overlap(inside), r.box.y_overlap(inside)) > 0
    ]
    own += through if len(through) >= 2 else []
    # A grid's upright rules lead on to rows that the network missed, and those to more columns.
    grid = Box.union([rough, *(r.box for r in own)]).grown(_GRID_RIM * size)
    return [r for r in rules if r.box.share_in(grid) > _RULE_IN or r in own]


def _as_table(lines: list[TextLine], rules: list[Rule], sure: list[LinePath]) -> DraftRegion:
    points = np.vstack([*(line.outline for line in lines), *(rule.outline for rule in rules)])
    tilt = nearest_tilt(points.mean(0), sure)
    tilt = tilt if _ASKEW[0] < abs(tilt) < _ASKEW[1] else 0
    return DraftRegion(Kind.TABLE, tilted_rectangle(points, tilt), tilt)


def find_tables(
    found: Detection, lines: list[TextLine], rules: list[Rule], leaders: list[Box]
) -> list[DraftRegion]:
    """The page's tables. Each reaches as far as the rules and lines that lie largely in it."""
    size, step = found.view.size, found.area_step
    mask = cv2.morphologyEx(
        (found.areas[2] > _SEEN).view(np.uint8), cv2.MORPH_OPEN, np.ones((3, 3), np.uint8)
    )
    sure, regions = sure_of_tilt([line.path for line in lines]), []
    grids = [_as_table(cells, own, sure) for own, cells in ruled_tables(lines, rules, size)]
    seen = [
        Box.around(grid_corners(ys, xs, step))
        for ys, xs in patches(mask, int(_SMALLEST * (size / step) ** 2))
    ]
    roughs = seen + _aligned(lines, size)
    for rough in (part for own in roughs for part in _by_column(own, lines, rules, size)):
        listed = (
            sum(n.path.dotted and n.length > _CELL and n.box.share_in(rough) > 0.5 for n in lines)
            >= _LEAST
        )
        shares = [share for grid in grids if (share := rough.share_in(grid.box)) > 0.1]
        if listed or sum(shares) > (_RULED if len(shares) > 1 else _ALL_RULED):
            continue
        own = _own_rules(rough, rules, size)
        across = [r.box for r in own if r.level]
        inner = Box.union([rough, *across])
        cells = _trimmed([line for line in lines if line.body().share_in(inner) > _LINE_IN], across)
        if len(cells) >= _LEAST:
            cells += [] if own else _outer_rows(cells, lines, size)
            regions.append(_as_table(cells, own, sure))
    taken = [grid for grid in grids if any(grid.box.share_in(r.box) > 0.5 for r in regions)]
    return merged(regions + taken, size) + [grid for grid in grids if grid not in taken]

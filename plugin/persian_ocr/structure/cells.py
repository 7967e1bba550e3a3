"""Lays a grid of rows and columns over a table, given the lines that make up each cell."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from persian_ocr.graph.nodes import Surroundings
from persian_ocr.graph.tilts import usual_tilt
from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Box, Transform, tilted_rectangle
from persian_ocr.raster.grouping import connected
from persian_ocr.segment.segmentation import DraftCell, DraftRegion
from persian_ocr.structure.blocks import into_rows, row_numbers
from persian_ocr.structure.boundaries import Ruling, boundaries, covered, ruling_of

# Lengths are in type sizes, unless a comment says otherwise.
_COLUMN_GAP = 0.5  # the most that a lone dot may lie beside the cells above and below it
_INSIDE = 0.7  # the share of a rule or a turned line that must lie in the table
_RULE_NEAR = 1.2  # from the text of a table to a rule of its own
_ASKEW = 1  # degrees: a table tilted less is taken to be level
_CROSSES = 1 / 3  # a line that reaches so far past a boundary spans both columns
_DOT = 0.3  # across: an Arabic zero, or a speck
_BY_NUMBER = 1  # from the other digits to a last zero
_FEWEST_CELLS = 3  # filled cells: fewer cannot show two rows and two columns


def _spans(
    xs: list[float], ys: list[float], bodies: list[Box], ruling: Ruling, size: float
) -> list[tuple[int, int]]:
    """Pairs of neighbouring grid positions that are one merged cell. Positions count row by row."""
    links, columns, reach = [], len(xs) - 1, size * _CROSSES
    for r, (top, bottom) in enumerate(pairwise(ys)):
        texts = [b for b in bodies if top < b.centre[1] < bottom]
        title = len(texts) == 1 and abs(texts[0].centre[0] - (xs[0] + xs[-1]) / 2) < size
        filled = [any(x < b.left and b.right < end for b in texts) for x, end in pairwise(xs)]
        for c, (left, right) in enumerate(pairwise(xs)):
            if left in ruling.xs:
                apart = covered(ruling.down, left, top, bottom, size) or (
                    filled[c - 1] and filled[c]
                )
            else:
                apart = not title
            crossed = any(b.left + reach < left < b.right - reach for b in texts)
            if c and (crossed or not apart):
                links.append((r * columns + c - 1, r * columns + c))
            in_grid = r and ruling.xs and top in ruling.ys
            if in_grid and not covered(ruling.across, top, left, right, size):
                links.append(((r - 1) * columns + c, r * columns + c))
    return links


def _place(edges: list[float], at: float) -> int:
    """The row or column that holds a coordinate, or the nearest."""
    return min(max(int(np.searchsorted(edges, at)) - 1, 0), len(edges) - 2)


def _is_dot(line: TextLine, size: float) -> bool:
    return line.path.doubtful and max(line.extent.width, line.extent.height) < _DOT * size


def _without_specks(lines: list[TextLine], tilt: float, size: float) -> list[TextLine]:
    """Drops lone dots that stand in no column. One that does is an Arabic zero."""
    bodies = [line.body(tilt) for line in lines]
    least = min(2, len(row_numbers(bodies)) - 1)

    def in_place(dot: Box) -> bool:
        column = sum(body.x_overlap(dot) > -_COLUMN_GAP * size for body in bodies) - 1
        return column >= least

    return [n for n, b in zip(lines, bodies, strict=True) if not _is_dot(n, size) or in_place(b)]


def _without_dirt(cell: list[TextLine], size: float) -> list[TextLine]:
    """Drops the dots of a cell that are far from its text.

    A zero is alone, or close to its number.
    """
    text = [line.box for line in cell if not _is_dot(line, size)]
    return [
        line
        for line in cell
        if not text or any(line.box.share_in(box.grown(_BY_NUMBER * size, 0)) > 0 for box in text)
    ]


def _own_rules(text: Box, around: Surroundings, size: float) -> list[Rule]:
    """The table's rules: those of the grid round its text, and those that run along the text."""
    grids = [grid for grid in around.grids if text.mostly_in(grid)]
    grid = min(grids, key=lambda box: box.area, default=text)
    reach = Box.union([text.grown(_RULE_NEAR * size), grid.grown(2)])
    return [r for r in around.rules if (r.level or r.upright) and r.box.share_in(reach) > _INSIDE]


def _renumbered(cells: list[DraftCell]) -> tuple[DraftCell, ...]:
    """Removes rows and columns in which no cell starts; a stroke was taken for a rule there."""
    rows, columns = sorted({c.row for c in cells}), sorted({c.column for c in cells})
    return tuple(
        replace(
            cell,
            row=rows.index(cell.row),
            column=columns.index(cell.column),
            row_span=sum(0 <= n - cell.row < cell.row_span for n in rows),
            column_span=sum(0 <= n - cell.column < cell.column_span for n in columns),
        )
        for cell in cells
    )


def as_table(
    groups: list[list[TextLine]],
    turned: list[TextLine],
    tilt: float,
    around: Surroundings,
    size: float,
) -> DraftRegion | None:
    """Builds a table from the lines of each cell.

    None if there are not two rows and two columns.
    """
    lines = [line for group in groups for line in group]
    tilt = usual_tilt(lines) if abs(usual_tilt(lines) - tilt) > _ASKEW else tilt
    rules = _own_rules(Box.union(line.box for line in lines), around, size)
    outline = tilted_rectangle(
        np.vstack([line.outline for line in lines] + [rule.outline for rule in rules]), tilt
    )
    turned = [line for line in turned if line.box.share_in(Box.around(outline)) > _INSIDE]
    box = Box.around(Transform.turn(tilt)(outline))
    ruling = ruling_of(rules, box, tilt, size)
    lines = (lines if ruling.xs else _without_specks(lines, tilt, size)) + turned
    kept = [[line for line in group if line in lines] for group in groups]
    if (
        len(places := [Box.union(line.body(tilt) for line in group) for group in kept if group])
        < _FEWEST_CELLS
    ):
        return None
    bodies = [line.body(tilt) for line in lines]
    xs, ys = boundaries(lines, bodies, places, ruling, box, size)
    columns, rows = len(xs) - 1, len(ys) - 1
    if columns < 2 or rows < 2:
        return None
    homes = [_place(ys, b.centre[1]) * columns + _place(xs, b.centre[0]) for b in bodies]
    spanned, cells = connected(rows * columns, _spans(xs, ys, bodies, ruling, size)), []
    for group in _rectangles(spanned, columns):
        (top, left), (bottom, right) = divmod(group[0], columns), divmod(group[-1], columns)
        held = [line for line, home in zip(lines, homes, strict=True) if home in group]
        held = _without_dirt(held, size)
        place = Box.around([(xs[left], ys[top]), (xs[right + 1], ys[bottom + 1])])
        spans = bottom - top + 1, right - left + 1
        cells.append(DraftCell(place, top, columns - 1 - right, *spans, into_rows(held, tilt)))
    cells.sort(key=lambda cell: (cell.row, cell.column))
    return DraftRegion(Kind.TABLE, outline, tilt, cells=_renumbered(cells))


def _rectangles(groups: list[list[int]], columns: int) -> list[list[int]]:
    """A span must be a rectangle; any other group falls apart into its cells."""
    result = []
    for group in groups:
        rows, across = ({divmod(n, columns)[axis] for n in group} for axis in (0, 1))
        result += [group] if len(group) == len(rows) * len(across) else [[n] for n in group]
    return result

"""A table's rows and columns: from its rules where it has them, and elsewhere from where its cells lie.

It is given which lines make each cell, and lays a grid over them.
"""

from bisect import bisect
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from persian_ocr.graph.nodes import Surroundings
from persian_ocr.graph.tilts import usual_tilt
from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Box, Transform, tilted_rectangle
from persian_ocr.raster.grouping import connected, runs
from persian_ocr.raster.quantiles import median
from persian_ocr.segment.segmentation import DraftCell, DraftRegion
from persian_ocr.structure.blocks import into_rows, row_numbers

# Lengths are in type sizes, unless a comment says otherwise.
_SAME_RULE = 0.5  # between rules that mark one boundary
_OUTER_RULE = 0.7  # from the table's edge: a rule nearer than this is its frame
_RULED = 0.4  # of a cell's side: worn rules cover this much, and a neighbour's overshoot less
_COLUMN_GAP = 0.5  # from a lone dot to the cells over and under it
_FULL = 0.7  # of the table's width: a shorter rule underlines a sum, and parts no rows
_RULE_NEAR = 1.2  # from the text of a table to a rule of its own
_ASKEW = 1  # degrees: a table tilted less is taken to be level
_CROSSES = 1 / 3  # a line that reaches so far past a boundary spans both columns
_DOT = 0.3  # across: an Arabic zero, or a speck
_BY_NUMBER = 1  # from the other digits to a last zero
_AS_FAR = 0.92  # of the usual pitch of rows
_MANY_ROWS = 0.4  # of a table's
_THINNEST = 1.1  # an empty row or column


def _ruled(places: list[float], low: int, high: int, size: float) -> list[float]:
    """Inner boundaries from the positions of rules."""
    inset = _OUTER_RULE * size
    inner = [place for place in places if low + inset < place < high - inset]
    return [
        float(np.mean([inner[n] for n in group]))
        for group in runs([(p, p) for p in inner], _SAME_RULE * size)
    ]


def _white_columns(cells: list[Box], ruled: list[float]) -> list[float]:
    """The fewest further boundaries that part every two cells which stand side by side.

    Where rules mark columns already, a boundary must part the cells of many rows.
    """
    least = _MANY_ROWS * len(row_numbers(cells)) if ruled else 0
    gaps = []
    for cell in cells:
        lefts = [c.left for c in cells if c.left >= cell.right and c.y_overlap(cell) > 0]
        if lefts and not any(cell.centre[0] < x < min(lefts) + 2 for x in ruled):
            gaps.append((cell.right, min(lefts)))
    start = min(cell.left for cell in cells)
    cover = np.zeros(max(cell.right for cell in cells) - start + 1, int)
    for cell in cells:
        cover[cell.left - start : cell.right - start] += 1
    places = []
    while gaps:
        votes = np.zeros_like(cover)
        for left, right in gaps:
            votes[left - start : right - start + 1] += 1
        gain = np.where(votes > 0, votes - cover, -1)
        if gain.max() <= least:  # each cell that it would cut through counts against it
            break
        best = np.flatnonzero(gain == gain.max())
        places.append(
            x := start + float(np.split(best, np.flatnonzero(np.diff(best) > 1) + 1)[0].mean())
        )
        gaps = [(left, right) for left, right in gaps if not left <= x <= right]
    return places


def _text_rows(bodies: list[Box]) -> list[list[Box]]:
    """Text that sits a little lower than the text beside it, and under none of it, is in its row."""
    rows: list[list[Box]] = []
    for row in ([bodies[n] for n in group] for group in row_numbers(bodies)):
        level = rows and Box.union(rows[-1]).y_overlap(Box.union(row)) > 0
        if level and not any(a.x_overlap(b) > 0 for a in rows[-1] for b in row):
            rows[-1] += row
        else:
            rows.append(row)
    return rows


def _white_rows(bodies: list[Box], cells: list[Box]) -> list[float]:
    """Between rows of text, where more cells end and start than run on.

    If that parts most rows, they outvote the odd pair that is as full and stands as far apart.
    """
    rows = _text_rows(bodies)
    pairs, parted, last = list(pairwise(map(Box.union, rows))), [], -np.inf
    for above, below in pairs:
        crossing = sum(
            cell.top < above.centre[1] and cell.bottom > below.centre[1] for cell in cells
        )
        ended = sum(last < cell.centre[1] and cell.bottom <= below.centre[1] for cell in cells)
        started = sum(above.centre[1] <= cell.top < below.centre[1] for cell in cells)
        parted.append(crossing < min(ended, started) or not crossing)
        last = (above.bottom + below.top) / 2 if parted[-1] else last
    if 2 * sum(parted) > len(parted):
        pitches = np.array([below.centre[1] - above.centre[1] for above, below in pairs])
        counts = np.array([min(len(a), len(b)) for a, b in pairwise(rows)])
        full = counts >= max(median(counts[parted]), 2)
        parted = (full & (pitches > _AS_FAR * median(pitches[parted])) | parted).tolist()
    return [(a.bottom + b.top) / 2 for (a, b), own in zip(pairs, parted, strict=True) if own]


def _covered(
    rules: list[Box], place: float, start: float, end: float, size: float, least: float = _RULED
) -> bool:
    """Whether level rules mark most of a boundary. Upright ones are passed transposed."""
    near = [
        rule
        for rule in rules
        if rule.top - _SAME_RULE * size < place < rule.bottom + _SAME_RULE * size
    ]
    return sum(max(min(rule.right, end) - max(rule.left, start), 0) for rule in near) > least * (
        end - start
    )


@dataclass(frozen=True)
class _Ruling:
    """A table's rules, in the frame that levels it."""

    across: list[Box]
    down: list[Box]  # transposed
    xs: list[float]  # the inner boundaries that they mark
    ys: list[float]


def _ruling(rules: list[Rule], box: Box, tilt: float, size: float) -> _Ruling:
    boxes = [Box.around(Transform.turn(tilt)(rule.outline)) for rule in rules]
    turned = [(b, b.height > b.width) for b in boxes]
    across = [b for b, upright in turned if not upright]
    down = [Box(b.top, b.left, b.bottom, b.right) for b, upright in turned if upright]
    xs = _ruled([b.centre[1] for b in down], box.left, box.right, size)
    ys = _ruled([b.centre[1] for b in across], box.top, box.bottom, size)
    return _Ruling(across, down, xs, ys)


def _row_boundaries(
    bodies: list[Box], cells: list[Box], ruling: _Ruling, box: Box, size: float
) -> list[float]:
    """With a rule across most rows, all that lies between two rules is one row."""
    unruled = [
        y
        for y in _white_rows(bodies, cells)
        if not any(_same_gap(y, ruled, bodies) for ruled in ruling.ys)
    ]
    if len(ruling.xs) > 1:  # a new row has text in more than one of the ruled columns
        stops = [*sorted(ruling.ys + unruled), box.bottom]
        unruled = [
            y
            for y in unruled
            if len(
                {
                    bisect(ruling.xs, b.centre[0])
                    for b in bodies
                    if y < b.centre[1] < stops[bisect(stops, y)]
                }
            )
            > 1
        ]
    full = [y for y in ruling.ys if _covered(ruling.across, y, box.left, box.right, size, _FULL)]
    return (
        ruling.ys
        if len(full) >= max(len(unruled), 1) and (ruling.xs or len(full) > 1)
        else sorted(ruling.ys + unruled)
    )


def _shading(lines: list[TextLine], bodies: list[Box]) -> list[float]:
    """Between a row that is light on dark and one that is not. A dark row shows no rule."""
    rows = [
        (Box.union(bodies[n] for n in row), 2 * sum(lines[n].path.light for n in row) > len(row))
        for row in row_numbers(bodies)
    ]
    return [(a.bottom + b.top) / 2 for (a, light), (b, other) in pairwise(rows) if light != other]


def _spans(
    xs: list[float], ys: list[float], bodies: list[Box], ruling: _Ruling, size: float
) -> list[tuple[int, int]]:
    """Neighbouring places of the grid that are one cell. Places count row by row from the left."""
    links, columns, reach = [], len(xs) - 1, size * _CROSSES
    for r, (top, bottom) in enumerate(pairwise(ys)):
        texts = [b for b in bodies if top < b.centre[1] < bottom]
        title = len(texts) == 1 and abs(texts[0].centre[0] - (xs[0] + xs[-1]) / 2) < size
        filled = [any(x < b.left and b.right < end for b in texts) for x, end in pairwise(xs)]
        for c, (left, right) in enumerate(pairwise(xs)):
            if left in ruling.xs:
                apart = _covered(ruling.down, left, top, bottom, size) or (
                    filled[c - 1] and filled[c]
                )
            else:
                apart = not title
            crossed = any(b.left + reach < left < b.right - reach for b in texts)
            if c and (crossed or not apart):
                links.append((r * columns + c - 1, r * columns + c))
            in_grid = r and ruling.xs and top in ruling.ys
            if in_grid and not _covered(ruling.across, top, left, right, size):
                links.append(((r - 1) * columns + c, r * columns + c))
    return links


def _place(edges: list[float], at: float) -> int:
    """The row or column that holds a coordinate, or the nearest."""
    return min(max(int(np.searchsorted(edges, at)) - 1, 0), len(edges) - 2)


def _is_dot(line: TextLine, size: float) -> bool:
    return line.path.doubtful and max(line.extent.width, line.extent.height) < _DOT * size


def _without_specks(lines: list[TextLine], tilt: float, size: float) -> list[TextLine]:
    """A lone zero stands in a column. A dot that does not is dirt."""
    bodies = [line.body(tilt) for line in lines]
    least = min(2, len(row_numbers(bodies)) - 1)

    def in_place(dot: Box) -> bool:
        column = sum(body.x_overlap(dot) > -_COLUMN_GAP * size for body in bodies) - 1
        return column >= least

    return [n for n, b in zip(lines, bodies, strict=True) if not _is_dot(n, size) or in_place(b)]


def _without_dirt(cell: list[TextLine], size: float) -> list[TextLine]:
    """A zero stands alone in its cell, or close to its number."""
    text = [line.box for line in cell if not _is_dot(line, size)]
    return [
        line
        for line in cell
        if not text or any(line.box.share_in(box.grown(_BY_NUMBER * size, 0)) > 0 for box in text)
    ]


def _own_rules(text: Box, around: Surroundings, size: float) -> list[Rule]:
    """Those of the grid that the text fills, and those that run along it."""
    grids = [grid for grid in around.grids if text.share_in(grid) > 0.5]
    grid = min(grids, key=lambda box: box.area, default=text)
    reach = Box.union([text.grown(_RULE_NEAR * size), grid.grown(2)])
    return [r for r in around.rules if (r.level or r.upright) and r.box.share_in(reach) > _FULL]


def _renumbered(cells: list[DraftCell]) -> tuple[DraftCell, ...]:
    """Without the rows and columns in which no cell starts: a stroke passed for a rule there."""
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
    """From the lines of each cell. None if they make no two rows and two columns."""
    lines = [line for group in groups for line in group]
    tilt = usual_tilt(lines) if abs(usual_tilt(lines) - tilt) > _ASKEW else tilt
    rules = _own_rules(Box.union(line.box for line in lines), around, size)
    outline = tilted_rectangle(
        np.vstack([line.outline for line in lines] + [rule.outline for rule in rules]), tilt
    )
    turned = [line for line in turned if line.box.share_in(Box.around(outline)) > _FULL]
    box = Box.around(Transform.turn(tilt)(outline))
    ruling = _ruling(rules, box, tilt, size)
    lines = (lines if ruling.xs else _without_specks(lines, tilt, size)) + turned
    kept = [[line for line in group if line in lines] for group in groups]
    if len(places := [Box.union(line.body(tilt) for line in group) for group in kept if group]) < 3:
        return None
    bodies = [line.body(tilt) for line in lines]
    white = _white_columns(places, ruling.xs)
    # In a full grid, white within a cell is no boundary.
    xs = sorted(ruling.xs + (white if len(white) >= len(ruling.xs) else []))
    ys = _row_boundaries(bodies, places, ruling, box, size)
    ys = sorted(
        ys
        + [
            y
            for y in _shading(lines, bodies)
            if not any(_same_gap(y, ruled, bodies) for ruled in ys)
        ]
    )
    xs = _occupied([box.left, *xs, box.right], [(b.left, b.right) for b in bodies], size)
    ys = _occupied([box.top, *ys, box.bottom], [(b.top, b.bottom) for b in bodies], size)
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


def _same_gap(a: float, b: float, bodies: list[Box]) -> bool:
    return not any(min(a, b) < body.centre[1] < max(a, b) for body in bodies)


def _occupied(edges: list[float], spans: list[tuple[int, int]], size: float) -> list[float]:
    """Without the boundaries of slivers too thin to be a row or column, and empty."""
    kept = edges[:1]
    for edge in edges[1:]:
        if edge - kept[-1] > _THINNEST * size or any(
            kept[-1] < (start + end) / 2 < edge for start, end in spans
        ):
            kept.append(edge)
    return [*kept[:-1], edges[-1]]


def _rectangles(groups: list[list[int]], columns: int) -> list[list[int]]:
    """A span must be a rectangle; any other group falls apart into its cells."""
    result = []
    for group in groups:
        rows, across = ({divmod(n, columns)[axis] for n in group} for axis in (0, 1))
        result += [group] if len(group) == len(rows) * len(across) else [[n] for n in group]
    return result

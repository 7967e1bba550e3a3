"""A table's cells, from its rules where it has them and from its white space where it has not."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Box, Transform
from persian_ocr.raster.grouping import connected, runs
from persian_ocr.raster.quantiles import quantile
from persian_ocr.segment.segmentation import DraftCell, DraftRegion
from persian_ocr.structure.blocks import into_rows, row_numbers

# Lengths are in type sizes, unless a comment says otherwise.
_SAME_RULE = 0.5  # between rules that mark one boundary
_OUTER_RULE = 0.7  # from the table's edge: a rule nearer than this is its frame
_RULED = 0.4  # of a cell's side: worn rules cover this much, and a neighbour's overshoot less
_LEAST_LINES = 3  # fewer cannot fill two rows and two columns
_COLUMN_GAP = 0.5  # the least white between columns
_SPANNING, _FEW_ROWS = 5, 3  # one row in this many may span a gap, in a table of more than a few
_RUN_ON = 0.8  # of the wide gaps between rows: the lines of one cell stand closer
_WIDE_GAPS = 0.75  # the quantile that is taken for those
_GRID_LINES, _BAND_LINES = 4, 2.2  # lines between two rules that are one row: in a grid, and not
_CROSSES = 3  # a line that reaches a type size over this past a boundary spans it
_DOT = 0.3  # across: an Arabic zero, or a speck
_BY_NUMBER = 1  # from the other digits to a last zero
_THINNEST = 1.1  # an empty row or column


def _ruled(places: list[float], low: int, high: int, size: float) -> list[float]:
    """Inner boundaries from the positions of rules."""
    inset = _OUTER_RULE * size
    inner = [place for place in places if low + inset < place < high - inset]
    return [
        float(np.mean([inner[n] for n in group]))
        for group in runs([(p, p) for p in inner], _SAME_RULE * size)
    ]


def _white_columns(bodies: list[Box], rows: int, size: float) -> list[float]:
    """The middles of the channels that at most a few spanning cells cross."""
    left = min(body.left for body in bodies)
    cover = np.zeros(max(body.right for body in bodies) - left + 1, int)
    for body in bodies:
        cover[body.left - left : body.right - left] += 1
    inked = np.flatnonzero(cover > (rows // _SPANNING if rows > _FEW_ROWS else 0))
    places = []
    for n in np.flatnonzero(np.diff(inked) > _COLUMN_GAP * size):
        channel = cover[inked[n] + 1 : inked[n + 1]]
        clearest = np.flatnonzero(channel == channel.min())
        # A sparse column inside the channel parts it in two.
        places += [
            left + inked[n] + 1 + float(part.mean())
            for part in np.split(clearest, np.flatnonzero(np.diff(clearest) > 1) + 1)
        ]
    return places


def _white_rows(bodies: list[Box], xs: list[float]) -> list[float]:
    """Between rows of text, except above a row that only carries on a few of the cells."""
    rows = [[bodies[n] for n in group] for group in row_numbers(bodies)]
    boxes = [Box.union(row) for row in rows]
    filled = [len({int(np.searchsorted(xs, body.centre[0])) for body in row}) for row in rows]
    gaps = [below.top - above.bottom for above, below in pairwise(boxes)]
    return [
        (above.bottom + below.top) / 2
        for (above, below), gap, count in zip(pairwise(boxes), gaps, filled[1:], strict=True)
        if count > max(filled) / 2 or gap > _RUN_ON * quantile(gaps, _WIDE_GAPS)
    ]


def _covered(rules: list[Box], place: float, start: float, end: float, size: float) -> bool:
    """Whether level rules mark most of a boundary. Upright ones are passed transposed."""
    near = [
        rule
        for rule in rules
        if rule.top - _SAME_RULE * size < place < rule.bottom + _SAME_RULE * size
    ]
    return sum(max(min(rule.right, end) - max(rule.left, start), 0) for rule in near) > _RULED * (
        end - start
    )


@dataclass(frozen=True)
class _Ruling:
    """A table's rules, in the frame that levels it."""

    across: list[Box]
    down: list[Box]  # transposed
    xs: list[float]  # the inner boundaries that they mark
    ys: list[float]


def _ruling(table: DraftRegion, box: Box, rules: list[Rule], size: float) -> _Ruling:
    own = [
        (Box.around(Transform.turn(table.tilt)(rule.outline)), rule.upright)
        for rule in rules
        if (rule.level or rule.upright) and rule.box.share_in(table.box.grown(size / 2)) > 0.5
    ]
    across = [b for b, upright in own if not upright]
    down = [Box(b.top, b.left, b.bottom, b.right) for b, upright in own if upright]
    xs = _ruled([b.centre[1] for b in down], box.left, box.right, size)
    ys = _ruled([b.centre[1] for b in across], box.top, box.bottom, size)
    return _Ruling(across, down, xs, ys)


def _column_boundaries(box: Box, bodies: list[Box], ruled: list[float], size: float) -> list[float]:
    """The ruled ones, and between those any white that has most rows' text on both sides."""
    xs, rows = list(ruled), len(row_numbers(bodies))
    for start, end in pairwise([box.left, *ruled, box.right]):
        if inside := [b for b in bodies if (start < b.left and b.right < end) or not ruled]:
            white = _white_columns(inside, rows, size)
            before = [sum(b.centre[0] < x for b in inside) for x in white]
            if not ruled or all(min(n, len(inside) - n) > max(rows / 2, 2) for n in before):
                xs += white
    return sorted(xs)


def _row_boundaries(bodies: list[Box], xs: list[float], ruling: _Ruling) -> list[float]:
    """With a rule under nearly every row, the lines between two rules are one row's."""
    most = (_GRID_LINES if ruling.xs else _BAND_LINES) * (len(ruling.ys) + 1)
    if len(ruling.ys) >= 2 and len(row_numbers(bodies)) <= most:
        return ruling.ys
    white = _white_rows(bodies, xs)
    unruled = [y for y in white if not any(_same_gap(y, ruled, bodies) for ruled in ruling.ys)]
    return sorted(ruling.ys + unruled)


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
    links, columns, reach = [], len(xs) - 1, size / _CROSSES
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


def with_cells(
    table: DraftRegion, lines: list[TextLine], rules: list[Rule], size: float
) -> DraftRegion | None:
    """The table with its lines in cells; None if they make no two rows and two columns."""
    box = Box.around(Transform.turn(table.tilt)(table.outline))
    ruling = _ruling(table, box, rules, size)
    lines = lines if ruling.xs else _without_specks(lines, table.tilt, size)
    bodies = [line.body(table.tilt) for line in lines]
    if len(bodies) < _LEAST_LINES:
        return None
    xs = _column_boundaries(box, bodies, ruling.xs, size)
    ys = _row_boundaries(bodies, xs, ruling)
    ys = sorted(
        ys
        + [y for y in _shading(lines, bodies) if not any(_same_gap(y, own, bodies) for own in ys)]
    )
    xs = _occupied([box.left, *xs, box.right], [(b.left, b.right) for b in bodies], size)
    ys = _occupied([box.top, *ys, box.bottom], [(b.top, b.bottom) for b in bodies], size)
    columns, rows = len(xs) - 1, len(ys) - 1
    if columns < 2 or rows < 2:
        return None
    homes = [_place(ys, b.centre[1]) * columns + _place(xs, b.centre[0]) for b in bodies]
    groups, cells = connected(rows * columns, _spans(xs, ys, bodies, ruling, size)), []
    for group in _rectangles(groups, columns):
        (top, left), (bottom, right) = divmod(group[0], columns), divmod(group[-1], columns)
        own = [line for line, home in zip(lines, homes, strict=True) if home in group]
        own = _without_dirt(own, size)
        place = Box.around([(xs[left], ys[top]), (xs[right + 1], ys[bottom + 1])])
        spans = bottom - top + 1, right - left + 1
        cells.append(DraftCell(place, top, columns - 1 - right, *spans, into_rows(own, table.tilt)))
    return replace(table, cells=tuple(sorted(cells, key=lambda cell: (cell.row, cell.column))))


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

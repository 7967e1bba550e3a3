"""Finds a table's row and column boundaries, from its rules and from the gaps between its cells."""

from bisect import bisect
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Box, Transform
from persian_ocr.raster.grouping import runs
from persian_ocr.raster.quantiles import median
from persian_ocr.structure.blocks import row_numbers

# Lengths are in type sizes, unless a comment says otherwise.
_SAME_RULE = 0.5  # between rules that mark one boundary
_OUTER_RULE = 0.7  # from the table's edge: a rule nearer than this is its frame
# The share of a cell's side that a rule must cover; worn rules reach it, overshoots do not.
_RULED = 0.4
_FULL = 0.7  # a rule shorter than this share of the table underlines a sum, and separates no rows
_AS_FAR = 0.92  # share of the usual row pitch from which two full rows of text are separate rows
# In a ruled table, the share of rows that an unruled column boundary must separate.
_MANY_ROWS = 0.4
_THINNEST = 1.1  # the least width of an empty row or column


def _ruled(places: list[float], low: int, high: int, size: float) -> list[float]:
    """Inner boundaries from the positions of rules."""
    inset = _OUTER_RULE * size
    inner = [place for place in places if low + inset < place < high - inset]
    return [
        float(np.mean([inner[n] for n in group]))
        for group in runs([(p, p) for p in inner], _SAME_RULE * size)
    ]


def _white_columns(cells: list[Box], ruled: list[float]) -> list[float]:
    """The fewest unruled boundaries that separate every two cells standing side by side.

    If the table has ruled columns, a further boundary must separate cells in many rows.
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
    """Groups lines into rows. One that is slightly lower than its neighbours joins their row."""
    rows: list[list[Box]] = []
    for row in ([bodies[n] for n in group] for group in row_numbers(bodies)):
        level = rows and Box.union(rows[-1]).y_overlap(Box.union(row)) > 0
        if level and not any(a.x_overlap(b) > 0 for a in rows[-1] for b in row):
            rows[-1] += row
        else:
            rows.append(row)
    return rows


def _white_rows(bodies: list[Box], cells: list[Box]) -> list[float]:
    """Boundaries between rows of text, where more cells end and start than continue.

    If most rows are separated so, the others are too, when they are as full and as far apart.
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
    return [(a.bottom + b.top) / 2 for (a, b), apart in zip(pairs, parted, strict=True) if apart]


def covered(
    rules: list[Box], place: float, start: float, end: float, size: float, least: float = _RULED
) -> bool:
    """Whether level rules cover more than `least` of a boundary. Pass upright ones transposed."""
    near = [
        rule
        for rule in rules
        if rule.top - _SAME_RULE * size < place < rule.bottom + _SAME_RULE * size
    ]
    return sum(max(min(rule.right, end) - max(rule.left, start), 0) for rule in near) > least * (
        end - start
    )


@dataclass(frozen=True)
class Ruling:
    """A table's rules, in the frame that levels it."""

    across: list[Box]
    down: list[Box]  # transposed
    xs: list[float]  # the inner boundaries that they mark
    ys: list[float]


def ruling_of(rules: list[Rule], box: Box, tilt: float, size: float) -> Ruling:
    boxes = [Box.around(Transform.turn(tilt)(rule.outline)) for rule in rules]
    turned = [(b, b.height > b.width) for b in boxes]
    across = [b for b, upright in turned if not upright]
    down = [Box(b.top, b.left, b.bottom, b.right) for b, upright in turned if upright]
    xs = _ruled([b.centre[1] for b in down], box.left, box.right, size)
    ys = _ruled([b.centre[1] for b in across], box.top, box.bottom, size)
    return Ruling(across, down, xs, ys)


def _row_boundaries(
    bodies: list[Box], cells: list[Box], ruling: Ruling, box: Box, size: float
) -> list[float]:
    """If most rows are ruled, only the rules count; otherwise the gaps between rows do too."""
    unruled = [
        y
        for y in _white_rows(bodies, cells)
        if not any(_same_gap(y, ruled, bodies) for ruled in ruling.ys)
    ]
    stops = [*sorted(ruling.ys + unruled), box.bottom]

    def columns_filled(y: float) -> int:
        row = (body for body in bodies if y < body.centre[1] < stops[bisect(stops, y)])
        return len({bisect(ruling.xs, body.centre[0]) for body in row})

    if len(ruling.xs) > 1:  # a new row has text in more than one of the ruled columns
        unruled = [y for y in unruled if columns_filled(y) > 1]
    full = [y for y in ruling.ys if covered(ruling.across, y, box.left, box.right, size, _FULL)]
    return (
        ruling.ys
        if len(full) >= max(len(unruled), 1) and (ruling.xs or len(full) > 1)
        else sorted(ruling.ys + unruled)
    )


def _shading(lines: list[TextLine], bodies: list[Box]) -> list[float]:
    """Boundaries where a light-on-dark row meets a plain one, since a dark row shows no rule."""
    rows = [
        (Box.union(bodies[n] for n in row), 2 * sum(lines[n].path.light for n in row) > len(row))
        for row in row_numbers(bodies)
    ]
    return [(a.bottom + b.top) / 2 for (a, light), (b, other) in pairwise(rows) if light != other]


def _same_gap(a: float, b: float, bodies: list[Box]) -> bool:
    return not any(min(a, b) < body.centre[1] < max(a, b) for body in bodies)


def _occupied(edges: list[float], spans: list[tuple[int, int]], size: float) -> list[float]:
    """Drops the boundaries of empty strips that are too thin to be a row or a column."""
    kept = edges[:1]
    for edge in edges[1:]:
        if edge - kept[-1] > _THINNEST * size or any(
            kept[-1] < (start + end) / 2 < edge for start, end in spans
        ):
            kept.append(edge)
    return [*kept[:-1], edges[-1]]


def boundaries(
    lines: list[TextLine],
    bodies: list[Box],
    places: list[Box],
    ruling: Ruling,
    box: Box,
    size: float,
) -> tuple[list[float], list[float]]:
    """The x of each column boundary and the y of each row boundary, with the table's edges.

    `bodies` are the boxes of the lines, and `places` those of the cells.
    """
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
    return xs, ys

"""A table's cells, from its rules where it has them and from its white space where it has not."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from persian_ocr.averages import quantile
from persian_ocr.geometry import Box, Transform
from persian_ocr.layout.grouping import connected, runs
from persian_ocr.layout.parts import Block, Slot
from persian_ocr.layout.rules import Rule
from persian_ocr.layout.stacks import into_rows
from persian_ocr.layout.strip import Strip

_SAME_RULE = 0.5  # type sizes between rules that mark one boundary


def _ruled(places: list[float], low: int, high: int, size: float) -> list[float]:
    """Inner boundaries from the positions of rules."""
    inner = [place for place in places if low + 0.7 * size < place < high - 0.7 * size]
    return [
        float(np.mean([inner[n] for n in group]))
        for group in runs([(p, p) for p in inner], _SAME_RULE * size)
    ]


def _text_rows(bodies: list[Box]) -> list[list[int]]:
    """By their middles, so that a scrap between two rows does not join them."""
    return runs([(b.top + b.height / 4, b.bottom - b.height / 4) for b in bodies])


def _white_columns(bodies: list[Box], rows: int, size: float) -> list[float]:
    """The middles of the channels that at most a few spanning cells cross."""
    left = min(body.left for body in bodies)
    cover = np.zeros(max(body.right for body in bodies) - left + 1, int)
    for body in bodies:
        cover[body.left - left : body.right - left] += 1
    inked = np.flatnonzero(cover > (rows // 5 if rows > 3 else 0))
    places = []
    for n in np.flatnonzero(np.diff(inked) > 0.5 * size):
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
    rows = [[bodies[n] for n in group] for group in _text_rows(bodies)]
    boxes = [Box.union(row) for row in rows]
    filled = [len({int(np.searchsorted(xs, body.centre[0])) for body in row}) for row in rows]
    gaps = [below.top - above.bottom for above, below in pairwise(boxes)]
    return [
        (above.bottom + below.top) / 2
        for (above, below), gap, count in zip(pairwise(boxes), gaps, filled[1:], strict=True)
        if count > max(filled) / 2 or gap > 0.8 * quantile(gaps, 0.75)
    ]


def _covered(rules: list[Box], place: float, start: float, end: float, size: float) -> bool:
    """Whether level rules mark most of a boundary. Upright ones are passed transposed."""
    near = [
        rule
        for rule in rules
        if rule.top - _SAME_RULE * size < place < rule.bottom + _SAME_RULE * size
    ]
    return sum(max(min(rule.right, end) - max(rule.left, start), 0) for rule in near) > 0.4 * (
        end - start
    )


def with_cells(table: Block, strips: list[Strip], rules: list[Rule], size: float) -> Block | None:
    """None if the lines make no table of at least two rows and two columns."""
    level = Transform.turn(table.tilt)
    box, bodies = Box.around(level(table.outline)), [strip.body(table.tilt) for strip in strips]
    if len(bodies) < 3:
        return None
    own = [
        (Box.around(level(r.outline)), r.upright)
        for r in rules
        if (r.level or r.upright) and r.box.share_in(table.box.grown(size / 2)) > 0.5
    ]
    across = [b for b, upright in own if not upright]
    down = [Box(b.top, b.left, b.bottom, b.right) for b, upright in own if upright]
    ruled_xs = _ruled([b.centre[1] for b in down], box.left, box.right, size)
    ruled_ys = _ruled([b.centre[1] for b in across], box.top, box.bottom, size)
    text_rows = _text_rows(bodies)
    xs = list(ruled_xs)
    for start, end in pairwise([box.left, *ruled_xs, box.right]):
        if inside := [b for b in bodies if (start < b.left and b.right < end) or not ruled_xs]:
            white = _white_columns(inside, len(text_rows), size)
            sides = [
                [b for b in inside if (b.centre[0] < x) == before]
                for x in white
                for before in (True, False)
            ]
            xs += (
                white
                if not ruled_xs or all(len(side) > max(len(text_rows) / 2, 2) for side in sides)
                else []
            )
    xs.sort()
    ys = list(ruled_ys)
    # With a rule under nearly every row, the lines between two rules are one row's.
    if len(ruled_ys) < 2 or len(text_rows) > (4 if ruled_xs else 2.2) * (len(ruled_ys) + 1):
        ys += [
            y
            for y in _white_rows(bodies, xs)
            if not any(_same_gap(y, ruled, bodies) for ruled in ruled_ys)
        ]
    xs, ys = [box.left, *xs, box.right], [box.top, *sorted(ys), box.bottom]
    xs, ys = (
        _occupied(xs, [(b.left, b.right) for b in bodies], size),
        _occupied(ys, [(b.top, b.bottom) for b in bodies], size),
    )
    columns, rows = len(xs) - 1, len(ys) - 1
    if columns < 2 or rows < 2:
        return None

    links = []
    for r in range(rows):
        texts = [b for b in bodies if ys[r] < b.centre[1] < ys[r + 1]]
        title = len(texts) == 1 and abs(texts[0].centre[0] - box.centre[0]) < size
        for c in range(columns):
            if c:
                crossed = any(
                    ys[r] < b.centre[1] < ys[r + 1]
                    and b.left + size / 3 < xs[c] < b.right - size / 3
                    for b in bodies
                )
                unruled = xs[c] in ruled_xs and not _covered(down, xs[c], ys[r], ys[r + 1], size)
                apart = all(
                    any(xs[n] < b.left and b.right < xs[n + 1] for b in texts) for n in (c - 1, c)
                )
                if crossed or (unruled and not apart) or (title and xs[c] not in ruled_xs):
                    links.append((r * columns + c - 1, r * columns + c))
            if (
                r
                and ruled_xs
                and ys[r] in ruled_ys
                and not _covered(across, ys[r], xs[c], xs[c + 1], size)
            ):
                links.append(((r - 1) * columns + c, r * columns + c))
    homes = [
        min(max(int(np.searchsorted(ys, b.centre[1])) - 1, 0), rows - 1) * columns
        + min(max(int(np.searchsorted(xs, b.centre[0])) - 1, 0), columns - 1)
        for b in bodies
    ]
    slots = []
    for group in _rectangles(connected(rows * columns, links), columns):
        (top, left), (bottom, right) = divmod(group[0], columns), divmod(group[-1], columns)
        lines = into_rows(
            [strip for strip, home in zip(strips, homes, strict=True) if home in group], table.tilt
        )
        place = Box.around([(xs[left], ys[top]), (xs[right + 1], ys[bottom + 1])])
        slots.append(
            Slot(place, top, columns - 1 - right, bottom - top + 1, right - left + 1, lines)
        )
    return replace(table, slots=tuple(sorted(slots, key=lambda slot: (slot.row, slot.column))))


def _same_gap(a: float, b: float, bodies: list[Box]) -> bool:
    return not any(min(a, b) < body.centre[1] < max(a, b) for body in bodies)


def _occupied(edges: list[float], spans: list[tuple[int, int]], size: float) -> list[float]:
    """Without the boundaries of slivers too thin to be a row or column, and empty."""
    kept = edges[:1]
    for edge in edges[1:]:
        if edge - kept[-1] > 1.1 * size or any(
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

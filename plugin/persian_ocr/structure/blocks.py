"""Lines into blocks: runs of like lines, one under another, with nothing between them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from persian_ocr.detect.line_path import tilt_between
from persian_ocr.lines.text_line import BODY_HEIGHT, TextLine
from persian_ocr.page import Role
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import connected, near_pairs, runs
from persian_ocr.raster.quantiles import median, weighted_quantile

# Lengths are in type sizes, unless a comment says otherwise.
_SAME_TILT = 2.0  # degrees; twice this for lines that are not long
_LONG = 12  # a line whose tilt is sure to that
_CLOSE_TILT = 1  # degrees off the median: such lines are averaged into a block's tilt
_NEIGHBOUR = (0.8, 1.2)  # across and down, to the lines that may share a line's tilt
_CLIPPING_LINES = 4  # fewer at a tilt of their own are a stamp or a label

_SAME_SIZE, _SAME_SHORT_SIZE = 1.17, 1.4  # ratios of type sizes; a short line's is less sure
_SURE_SIZE = 6  # the length from which a line is not short
_SAME_WEIGHT = 0.6  # between two lines' likeness to a heading, from 0 to 1

_WIDEST_PITCH = 3.2  # double-spaced typescript
_OTHER_ROW = 0.5  # between baselines: less is the same row
_PARTED = 1.5  # of the page's usual pitch
_ALWAYS_CLOSE = 1.8  # a pitch that parts nothing, however tight the page
_BARS = 0.7  # of the width that two lines share: a rule or figure across this much parts them
_UNDERLINE = 0.2  # under a line's body: a rule nearer than this belongs to the line
_CENTRED = 2  # in from both margins
_CAPTION_GAP, _UNDER_FIGURE = 2, 0.7  # from a figure; and the share of the line that is so near
_FAR_IN = 3.5  # from the margin: more than any paragraph's indent
_NUMBER = 3  # the widest page number

_BESIDE = 0.9  # up or down, from a row to the other text beside it
_CLEAR = 3  # up and down from such a row, in which that text is never over or under it

Row = tuple[TextLine, ...]


@dataclass(frozen=True, eq=False)
class TextBlock:
    """Rows of lines that are read from the top down."""

    rows: tuple[Row, ...]
    tilt: float  # of the frame that its boxes are in
    role: Role = Role.PARAGRAPH

    @cached_property
    def bodies(self) -> list[Box]:
        return [Box.union(line.body(self.tilt) for line in row) for row in self.rows]

    @cached_property
    def box(self) -> Box:
        return Box.union(self.bodies)

    @property
    def lines(self) -> list[TextLine]:
        return [line for row in self.rows for line in row]

    @cached_property
    def size(self) -> float:
        return usual_size(self.lines)

    def cut(self, places: list[int]) -> list[TextBlock]:
        """Parted above each of those rows."""
        edges = sorted({0, *places, len(self.rows)})
        return [
            TextBlock(self.rows[start:end], self.tilt, self.role) for start, end in pairwise(edges)
        ]


def usual_size(lines: list[TextLine]) -> float:
    """The median type size, by the length of the lines."""
    return weighted_quantile([line.size for line in lines], [line.extent.width for line in lines])


def usual_tilt(lines: list[TextLine]) -> float:
    """The mean tilt. Long lines count for far more, as the error of a tilt falls with the length."""
    first = max(lines, key=lambda line: line.extent.width).path.tilt
    tilts = np.array([(line.path.tilt - first + 180) % 360 - 180 for line in lines])
    weights = np.array([float(line.extent.width) ** 2 for line in lines])
    near = np.abs(tilts - weighted_quantile(tilts, weights)) < _CLOSE_TILT
    return first + float(tilts[near] @ weights[near] / weights[near].sum())


def row_numbers(bodies: list[Box]) -> list[list[int]]:
    """The boxes of each row. They go by their middles, so that a scrap cannot join two rows."""
    return runs([(body.top + body.height / 4, body.bottom - body.height / 4) for body in bodies])


def into_rows(lines: list[TextLine], tilt: float) -> tuple[Row, ...]:
    """The lines in rows from the top, and each row from the right."""
    bodies = [line.body(tilt) for line in lines]
    return tuple(
        tuple(lines[n] for n in sorted(row, key=lambda n: -bodies[n].right))
        for row in row_numbers(bodies)
    )


def by_tilt(lines: list[TextLine]) -> tuple[list[TextLine], list[list[TextLine]]]:
    """The lines that lie with the page, and each group that lies at an angle of its own."""
    boxes = [line.box.grown(*(reach * line.size for reach in _NEIGHBOUR)) for line in lines]
    slack = [_SAME_TILT * (1 if line.extent.width > _LONG * line.size else 2) for line in lines]
    links = [
        (i, j)
        for i, j in near_pairs(boxes)
        if tilt_between(lines[i].path.tilt, lines[j].path.tilt) < max(slack[i], slack[j])
    ]
    groups = connected(len(lines), links)
    tilted = [
        group
        for group in groups
        if tilt_between(usual_tilt([lines[n] for n in group]), 0) > min(slack[n] for n in group)
    ]
    if sum(len(group) >= _CLIPPING_LINES for group in tilted) >= 2:  # some clippings lie level
        tilted += [g for g in groups if len(g) >= _CLIPPING_LINES and g not in tilted]
    level = [lines[n] for group in groups if group not in tilted for n in group]
    return level, [[lines[n] for n in group] for group in tilted]


def _alike(a: TextLine, b: TextLine) -> bool:
    """Whether two lines are in the same type."""
    sure = min(a.extent.width / a.size, b.extent.width / b.size) > _SURE_SIZE
    return (
        max(a.size, b.size) < (_SAME_SIZE if sure else _SAME_SHORT_SIZE) * min(a.size, b.size)
        and abs(a.path.heading - b.path.heading) < _SAME_WEIGHT
        and (a.path.light, a.path.block) == (b.path.light, b.path.block)
    )


def _close_pairs(lines: list[TextLine], bodies: list[Box]) -> list[tuple[int, int]]:
    """Each line with the one under it, where the two are each other's only neighbours."""
    under, over = defaultdict(list), defaultdict(list)
    reach = [
        body.grown(0, (_WIDEST_PITCH - BODY_HEIGHT) / 2 * line.size)
        for body, line in zip(bodies, lines, strict=True)
    ]
    for pair in near_pairs(reach):
        i, j = sorted(pair, key=lambda n: bodies[n].centre[1])
        pitch = (bodies[j].centre[1] - bodies[i].centre[1]) / min(lines[i].size, lines[j].size)
        if pitch > _OTHER_ROW:
            under[i].append((pitch, j))
            over[j].append((pitch, i))

    def only(neighbours: list[tuple[float, int]]) -> int | None:
        nearest = [n for pitch, n in neighbours if pitch < min(neighbours)[0] + _OTHER_ROW]
        return nearest[0] if len(nearest) == 1 else None

    pairs = [
        (i, k, min(found)[0])
        for i, found in under.items()
        if (k := only(found)) is not None and only(over[k]) == i
    ]
    usual = median([pitch for _, _, pitch in pairs]) if pairs else 0
    return [(i, j) for i, j, pitch in pairs if pitch < max(_PARTED * usual, _ALWAYS_CLOSE)]


def _is_barred(upper: Box, lower: Box, size: float, barriers: list[Box]) -> bool:
    """Whether a rule or a figure lies between two lines."""
    left, right = max(upper.left, lower.left), min(upper.right, lower.right)
    between = Box(left, round(upper.centre[1]), right, round(lower.centre[1]))
    return any(
        barrier.x_overlap(between) > _BARS * between.width
        and between.top < barrier.centre[1] < between.bottom
        and barrier.top > upper.bottom + _UNDERLINE * size
        for barrier in barriers
    )


def _stands_over(upper: Box, lower: Box, size: float, barriers: list[Box]) -> bool:
    """Whether the upper line is set as a title or a caption is: far in from the lower's margin."""
    inset = (lower.right - upper.right) / size
    centred = min(inset, (upper.left - lower.left) / size) > _CENTRED
    return inset > _FAR_IN or (
        centred
        and any(
            b.height > size and upper.share_in(b.grown(0, _CAPTION_GAP * size)) > _UNDER_FIGURE
            for b in barriers
        )
    )


def _links(lines: list[TextLine], bodies: list[Box], barriers: list[Box]) -> dict[int, int]:
    """Each line's successor in its block."""
    close = _close_pairs(lines, bodies)
    leaders, followers = {i for i, _ in close}, {j for _, j in close}
    links = {}
    for i, j in close:
        upper, lower, size = bodies[i], bodies[j], lines[i].size
        title = i not in followers and _stands_over(upper, lower, size, barriers)
        page_number = (
            j not in leaders
            and (upper.right - lower.right) / size > _FAR_IN
            and lower.width < _NUMBER * lines[j].size
        )
        if (
            _alike(lines[i], lines[j])
            and not _is_barred(upper, lower, size, barriers)
            and (lines[i].left_to_right or not (title or page_number))
        ):
            links[i] = j
    return links


def _cut_at_intruders(block: TextBlock, others: list[TextBlock]) -> list[TextBlock]:
    """A block that narrows to let other text stand beside it is several blocks."""
    inside = [
        b
        for other in others
        if other is not block and other.box.x_overlap(block.box) > 0
        for b in other.bodies
        if b.share_in(block.box) > 0.5
    ]

    def has_text_beside(body: Box) -> bool:
        near = [b for b in inside if abs(b.centre[1] - body.centre[1]) < _CLEAR * block.size]
        return (
            any(b.y_overlap(body) > -_BESIDE * block.size and b.x_overlap(body) < 0 for b in inside)
            and not any(b.x_overlap(body) > 0 for b in near)
            and min(b.top for b in inside) < body.bottom
            and max(b.bottom for b in inside) > body.top
        )

    narrowed = [has_text_beside(body) for body in block.bodies]
    return block.cut([n for n in range(1, len(narrowed)) if narrowed[n] != narrowed[n - 1]])


def build_blocks(lines: list[TextLine], tilt: float, barriers: list[Box]) -> list[TextBlock]:
    """The lines as blocks. `barriers` are rules and figures, in the frame that levels `tilt`."""
    links = _links(lines, [line.body(tilt) for line in lines], barriers)
    blocks = []
    for n in sorted(set(range(len(lines))) - set(links.values())):
        chain = [n]
        while chain[-1] in links:
            chain.append(links[chain[-1]])
        blocks.append(TextBlock(tuple((lines[k],) for k in chain), tilt))
    return [part for block in blocks for part in _cut_at_intruders(block, blocks)]

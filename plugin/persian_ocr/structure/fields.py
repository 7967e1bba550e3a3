"""Rows that are read across although white parts them: contents entries, and the fields of a form.

An entry is one line, leader and all. A form's row goes through block building as one line, and is
taken apart again afterwards.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import connected
from persian_ocr.segment.segmentation import DraftRegion
from persian_ocr.structure.blocks import Row

# Lengths are in type sizes, unless a comment says otherwise.
_SAME_ROW = 0.55  # between the middles of two lines' bodies
_BEYOND = 4  # from a leader's end to the text that it leads to
_NUMBER, _NUMBER_GAP = 4, 3  # the widest number of a section; the white between that and its title
_LABEL, _VALUE = 11, 16  # the longest
_LABELS = 4  # fewer on a page make no form
_FIELDS = 0.3  # of a page's lines: with fewer labels it is prose, and they open its lists


def _beside(box: Box, bodies: list[Box], leftwards: bool) -> tuple[float, int] | None:
    """The nearest line in its row on that side: the gap in its type sizes, and its number."""
    found = [
        (-own.x_overlap(box) / own.height, n)
        for n, own in enumerate(bodies)
        if abs(own.centre[1] - box.centre[1]) < _SAME_ROW * own.height / 0.8
        and own is not box
        and (own.centre[0] < box.left if leftwards else own.centre[0] > box.right)
    ]
    return min(found, default=None)


def _as_one(row: Row, leaders: Sequence[Box] = ()) -> TextLine:
    """`row` is from the right."""
    main = max(row, key=lambda own: own.extent.width)
    ends = [np.rint(own.path.baseline[n]) for own, n in ((row[-1], 0), (row[0], -1))]
    path = replace(main.path, baseline=np.array(ends)) if len(row) > 1 else main.path
    ink = [own.ink for own in row] + [box.grown(-1).corners.astype(int) for box in leaders]
    whole = TextLine.of(replace(path, doubtful=False), np.vstack(ink))
    words = tuple(
        replace(word, box=Box.around(whole.path.straighten(own.path.outline(word.box))))
        for own in row[:: -1 if main.left_to_right else 1]
        for word in own.words
    )
    return replace(whole, words=words, left_to_right=main.left_to_right)


def joined_entries(lines: list[TextLine], leaders: list[Box]) -> list[TextLine]:
    """The lines, with those that a leader links as one, and a section's number with its title."""
    bodies, links, led = [line.body() for line in lines], list[tuple[int, int]](), {}
    for leader in leaders:
        ends = [_beside(leader.moved(0, -leader.height), bodies, way) for way in (False, True)]
        near = [end[1] for end in ends if end and end[0] < _BEYOND]
        if near:
            led[leader] = near[0]
            number = [end[1] for end in ends[1:] if end and lines[end[1]].length < _NUMBER]
            links += [(near[0], n) for n in near + number]
    for title in led.values():
        before = _beside(bodies[title], bodies, False)
        if before and before[0] < _NUMBER_GAP and lines[before[1]].length < _NUMBER:
            links.append((before[1], title))
    joined = []
    for group in connected(len(lines), links):
        row = tuple(lines[n] for n in sorted(group, key=lambda n: -bodies[n].right))
        own = [leader for leader, n in led.items() if n in group]
        joined.append(_as_one(row, own) if own else row[0])
    return joined


def _is_label(line: TextLine) -> bool:
    return line.length < _LABEL and bool(re.search(r"\w ?:", line.text))


def _labelled(lines: list[TextLine], bodies: list[Box]) -> list[tuple[int, int]]:
    labels = {n for n, line in enumerate(lines) if _is_label(line)}
    if len(labels) < max(_LABELS, _FIELDS * len(lines)):
        return []
    links = []
    for n in labels:
        for leftwards in (True, False):
            other = _beside(bodies[n], bodies, leftwards)
            if other and lines[other[1]].length < _VALUE:
                links.append((n, other[1]))
    return links


def is_form(table: DraftRegion, rules: list[Rule]) -> bool:
    """Whether it is only labels and their blanks, with no rule between its columns."""
    lines = [line for cell in table.cells for row in cell.rows for line in row]
    inner = table.box.grown(-2 * lines[0].size, 0)
    ruled = any(rule.upright and rule.box.share_in(inner) > 0.5 for rule in rules)
    return not ruled and 2 * sum(map(_is_label, lines)) > len(lines)


def joined_fields(lines: list[TextLine]) -> tuple[list[TextLine], dict[TextLine, Row]]:
    """The lines, with one for each row of a form; and the parts of each of those, from the right."""
    bodies = [line.body() for line in lines]
    groups = connected(len(lines), _labelled(lines, bodies))
    rows = [
        tuple(lines[n] for n in sorted(group, key=lambda n: -bodies[n].right)) for group in groups
    ]
    joined = {_as_one(row) if len(row) > 1 else row[0]: row for row in rows}
    return list(joined), {line: row for line, row in joined.items() if len(row) > 1}


def parted_fields(region: DraftRegion, rows: dict[TextLine, Row]) -> DraftRegion:
    def parts(line: TextLine) -> Row:
        return rows.get(line, (line,))[:: -1 if line.left_to_right else 1]

    return replace(
        region, rows=tuple(tuple(p for line in row for p in parts(line)) for row in region.rows)
    )

"""Rows that are read across although white parts them: contents entries, and the fields of a form.

Each such row goes through block building as one line, and is taken apart again afterwards.
"""

import re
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


def _led(lines: list[TextLine], bodies: list[Box], leaders: list[Box]) -> list[tuple[int, int]]:
    links = []
    for leader in leaders:
        ends = [_beside(leader.moved(0, -leader.height), bodies, way) for way in (False, True)]
        near = [end[1] for end in ends if end and end[0] < _BEYOND]
        if len(near) == 2 or (near and ends[0] and ends[1] and lines[ends[1][1]].length < _NUMBER):
            assert ends[0] and ends[1]
            links.append((ends[0][1], ends[1][1]))
    for title, _ in list(links):
        before = _beside(bodies[title], bodies, False)
        if before and before[0] < _NUMBER_GAP and lines[before[1]].length < _NUMBER:
            links.append((before[1], title))
    return links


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


def joined_fields(
    lines: list[TextLine], leaders: list[Box]
) -> tuple[list[TextLine], dict[TextLine, Row]]:
    """The lines, with one for each such row; and the parts of each of those, from the right."""
    bodies = [line.body() for line in lines]
    joined, rows = [], {}
    for group in connected(len(lines), _led(lines, bodies, leaders) + _labelled(lines, bodies)):
        row = tuple(lines[n] for n in sorted(group, key=lambda n: -bodies[n].right))
        line = max(row, key=lambda own: own.extent.width)
        if len(row) > 1:
            path = replace(line.path.at_tilt(0), heading=0)
            whole = TextLine.of(path, np.vstack([own.ink for own in row]))
            words = tuple(word for own in row for word in own.words)
            rows[line := replace(whole, words=words, left_to_right=line.left_to_right)] = row
        joined.append(line)
    return joined, rows


def parted_fields(region: DraftRegion, rows: dict[TextLine, Row]) -> DraftRegion:
    def parts(line: TextLine) -> Row:
        return rows.get(line, (line,))[:: -1 if line.left_to_right else 1]

    return replace(
        region, rows=tuple(tuple(p for line in row for p in parts(line)) for row in region.rows)
    )

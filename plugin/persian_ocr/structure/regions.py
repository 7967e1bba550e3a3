"""Loose lines and figures into regions with roles, in reading order."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box, Transform, tilted_rectangle
from persian_ocr.raster.grouping import column_boxes
from persian_ocr.segment.segmentation import DraftRegion, Segmentation
from persian_ocr.structure.blocks import (
    TextBlock,
    build_blocks,
    by_tilt,
    into_rows,
    usual_size,
    usual_tilt,
)
from persian_ocr.structure.bold import with_bold_headings
from persian_ocr.structure.cells import with_cells
from persian_ocr.structure.fields import is_form, joined_entries, joined_fields, parted_fields
from persian_ocr.structure.outer_numbers import with_folios_apart, without_line_numbers
from persian_ocr.structure.paragraphs import paragraphs
from persian_ocr.structure.reading_order import Unit, in_order
from persian_ocr.structure.roles import caption_of, with_roles
from persian_ocr.structure.verse import join_across

_FOLD = 2.5  # type sizes: the least white between the two pages of a spread
_SPREAD = 1.1  # width over height: the least for two pages side by side
_MIDDLE = (0.44, 0.56)  # of the width: a spread's fold lies between these
_IN_TABLE, _ON_FIGURE = 0.6, 0.7  # the shares of a line and of a block that put them there
# A tilted box gives up sin(2 x tilt) over this of its other side, for its empty corners.
_LEAN = 2.5
_SIDEWAYS = 60  # degrees: a lone block tilted more is a note along the margin
_ENOUGH_TEXT = 100  # type sizes of line, to take the body's size from
# What stands outside the body, by when it is read: before it, or after it.
_TURN = {Role.HEADER: -1, Role.MARGINAL_NOTE: 1, Role.FOOTNOTE: 2, Role.FOOTER: 3}


def _fill_tables(found: Segmentation, size: float) -> tuple[list[DraftRegion], list[TextLine]]:
    """The figures, tables now with cells, and the lines that are in no table."""
    figures, lines, rules = [], found.lines, found.rules
    for figure in sorted(found.figures, key=lambda own: own.box.area):  # a nested table first
        if figure.kind is not Kind.TABLE:
            figures.append(figure)
            continue
        box = Box.around(Transform.turn(figure.tilt)(figure.outline))
        inside = [line for line in lines if line.body(figure.tilt).share_in(box) > _IN_TABLE]
        if (table := with_cells(figure, inside, rules, size)) and not is_form(table, rules):
            figures.append(table)
            lines = [line for line in lines if line not in inside]
            rules = [rule for rule in rules if rule.box.share_in(figure.box.grown(2)) < 1]
    return figures, lines


def _text_unit(block: TextBlock, figures: list[Box], size: float) -> Unit:
    heading = block.size / size if block.role is Role.HEADING else 0
    return Unit(block.box, tuple(paragraphs(block, figures)), heading, is_text=True)


def _holder(figure: DraftRegion, figures: list[DraftRegion]) -> int | None:
    """The table that it lies in. `figures` go from the smallest, so that comes later."""
    later = range(figures.index(figure) + 1, len(figures))
    return next(
        (n for n in later if figures[n].cells and figure.box.share_in(figures[n].box) > _ON_FIGURE),
        None,
    )


def _units(blocks: list[TextBlock], figures: list[DraftRegion], size: float) -> list[Unit]:
    """Each figure takes its caption, and all that lies on it."""
    boxes = [figure.box for figure in figures]
    own: list[list[Unit]] = [[] for _ in figures]
    units: list[Unit] = []
    for block in blocks:
        home = next(
            (n for n, box in enumerate(boxes) if block.box.share_in(box) > _ON_FIGURE), None
        )
        if block.role is Role.CAPTION and home is None:
            home = caption_of(block, boxes, size)
        (units if home is None else own[home]).append(_text_unit(block, boxes, size))
    homes = [_holder(figure, figures) for figure in figures]
    for figure, box, texts, holder in zip(figures, boxes, own, homes, strict=True):
        before = [unit for unit in texts if unit.box.bottom < box.top + size]
        regions = (
            *in_order(before, size),
            figure,
            *in_order([u for u in texts if u not in before], size),
        )
        unit = Unit(Box.union([box, *(unit.box for unit in texts)]).grown(-size / 3), regions)
        (units if holder is None else own[holder]).append(unit)
    return units


def _clipping(lines: list[TextLine], size: float, left_to_right: bool) -> Unit:
    """Text at an angle of its own is ordered in its own frame, and then counts as one thing."""
    blocks = with_roles(
        join_across(build_blocks(lines, usual_tilt(lines), []), []),
        [],
        [],
        usual_size(lines),
        whole_page=False,
    )
    regions = in_order(_units(blocks, [], size), size, left_to_right)
    box = Box.union(region.box for region in regions)
    # Its box takes in corners that are not its own.
    lean = abs(np.sin(np.radians(2 * regions[0].tilt))) / _LEAN
    box = box.grown(-min(lean * box.height, box.width / 3), -min(lean * box.width, box.height / 3))
    return Unit(box, tuple(regions), float(len(lines) > 1), is_text=True)


def _fold(boxes: list[Box], shape: tuple[int, ...], size: float) -> float | None:
    """Where the two pages of a spread meet."""
    if shape[1] < _SPREAD * shape[0] or not boxes:
        return None
    middles = [
        (a.right + b.left) / 2
        for a, b in pairwise(column_boxes(boxes, _FOLD * size))
        if a.right < _MIDDLE[1] * shape[1] and b.left > _MIDDLE[0] * shape[1]
    ]
    return min(middles, key=lambda x: abs(x - shape[1] / 2), default=None)


def _printed_page(
    blocks: list[TextBlock],
    figures: list[DraftRegion],
    rules: list[Box],
    clippings: list[Unit],
    size: float,
    left_to_right: bool,
) -> list[DraftRegion]:
    """The regions of one printed page, in reading order."""
    boxes = [figure.box for figure in figures]
    blocks = with_roles(
        blocks, boxes, rules, size, whole_page=not any(len(u.regions) > 1 for u in clippings)
    )
    middle = np.mean([block.box.centre[1] for block in blocks]) if blocks else 0

    def turn(block: TextBlock) -> int:
        if block.role is Role.PAGE_NUMBER:
            return _TURN[Role.HEADER if block.box.bottom < middle else Role.FOOTER]
        return _TURN.get(block.role, 0)

    sideways = [
        unit
        for unit in clippings
        if abs(unit.regions[0].tilt) > _SIDEWAYS and len(unit.regions) == 1 and blocks
    ]
    regions = []
    for when in range(-1, 4):
        units = _units(
            [block for block in blocks if turn(block) == when], figures if when == 0 else [], size
        )
        if when == 0:
            units += [unit for unit in clippings if unit not in sideways] + [
                Unit(rule.grown(-size, 0)) for rule in rules
            ]
        regions += in_order(units, size, left_to_right)
        if when == _TURN[Role.MARGINAL_NOTE]:
            regions += [replace(unit.regions[0], role=Role.MARGINAL_NOTE) for unit in sideways]
    return regions


def ordered_regions(found: Segmentation, size: float) -> list[DraftRegion]:
    """The text, figures and tables of a scan, in reading order."""
    figures, lines = _fill_tables(found, size)
    size = (
        usual_size(lines)
        if sum(line.extent.width for line in lines) > _ENOUGH_TEXT * size
        else size
    )
    left_to_right = 2 * sum(line.left_to_right for line in found.lines) > len(found.lines)
    level, tilted = by_tilt(with_bold_headings(lines, size))
    level, numbers = without_line_numbers(joined_entries(with_folios_apart(level), found.leaders))
    level, fields = joined_fields(level)
    clippings = [_clipping(group, size, left_to_right) for group in tilted]
    boxes = [figure.box for figure in figures]
    rules = [
        r.box
        for r in found.rules
        if r.level and not any(r.box.share_in(box.grown(size / 2)) > 0.5 for box in boxes)
    ]
    blocks = join_across(build_blocks(level, 0, rules + boxes), boxes)
    fold = _fold(
        [thing.box for group in (blocks, figures, clippings) for thing in group],
        found.ink.mask.shape,
        size,
    )
    regions = []
    for on_right in (False, True) if left_to_right else (True, False):

        def here(box: Box, on_right: bool = on_right) -> bool:
            return (fold is None or box.centre[0] > fold) == on_right

        own = (
            [b for b in blocks if here(b.box)],
            [f for f in figures if here(f.box)],
            list(filter(here, rules)),
        )
        regions += _printed_page(
            *own, [unit for unit in clippings if here(unit.box)], size, left_to_right
        )
    regions += [replace(one_region([n])[0], role=Role.MARGINAL_NOTE) for n in numbers]
    return [parted_fields(region, fields) for region in regions]


def one_region(lines: list[TextLine]) -> list[DraftRegion]:
    """The lines as one region, row by row, whatever columns there may seem to be."""
    if not lines:
        return []
    outline = tilted_rectangle(np.vstack([line.outline for line in lines]), 0)
    return [DraftRegion(Kind.TEXT, outline, 0, Role.PARAGRAPH, into_rows(lines, 0))]

"""Loose lines and figures into regions with roles, in reading order."""

from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from persian_ocr.graph.tilts import by_tilt, usual_tilt
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box, Transform, tilted_rectangle
from persian_ocr.raster.grouping import column_boxes
from persian_ocr.segment.segmentation import DraftRegion, Segmentation
from persian_ocr.structure.blocks import TextBlock, into_rows, usual_size
from persian_ocr.structure.grouping import Grouped, grouped
from persian_ocr.structure.outlines import as_regions
from persian_ocr.structure.reading_order import Unit, in_order

_FOLD = 2.5  # type sizes: the least white between the two pages of a spread
_SPREAD = 1.1  # width over height: the least for two pages side by side
_MIDDLE = (0.44, 0.56)  # of the width: a spread's fold lies between these
_ON_FIGURE = 0.7  # a block with more than this share in a figure is one of its labels
_CAPTION_GAP = 4.5  # type sizes: the most between a figure and its caption
_LEAN = 0.4  # the share of its sides by which the box of a clipping at 45 degrees is shrunk
_SIDEWAYS = 60  # degrees: a lone block tilted more is a note along the margin
_CAPTION_ROWS = 3  # the most rows of other text on a page that is one sideways table
_ENOUGH_TEXT = 100  # type sizes: the total line length needed to measure the body size again
# The order in which roles outside the body are read; the body itself is 0.
_TURN = {Role.HEADER: -1, Role.MARGINAL_NOTE: 1, Role.FOOTNOTE: 2, Role.FOOTER: 3}
# Type sizes taken off a figure's box, so that it does not touch its neighbours.
_FIGURE_INSET = 1 / 3
_MOST_LEAN = 1 / 3  # share of a clipping's side: the most that its box shrinks by at each end


def _text_unit(column: list[TextBlock], figures: list[Box], size: float) -> Unit:
    heading = column[0].size / size if column[0].role is Role.HEADING else 0
    box = Box.union(block.box for block in column)
    return Unit(box, tuple(as_regions(column, figures)), heading, is_text=True)


def _figure_of(block: TextBlock, figures: list[Box], size: float) -> int | None:
    """The figure that a block lies on, or that it is the caption of."""
    for n, box in enumerate(figures):
        if block.box.share_in(box) > _ON_FIGURE:
            return n
    gaps = [
        (-box.y_overlap(block.box), n)
        for n, box in enumerate(figures)
        if box.x_overlap(block.box) > 0
    ]
    gap, nearest = min(gaps, default=(np.inf, None))
    return nearest if block.role is Role.CAPTION and gap < _CAPTION_GAP * size else None


def _holder(figure: DraftRegion, figures: list[DraftRegion]) -> int | None:
    """The index of the table that the figure lies in, if any. `figures` are sorted by area."""
    later = range(figures.index(figure) + 1, len(figures))
    return next(
        (n for n in later if figures[n].cells and figure.box.share_in(figures[n].box) > _ON_FIGURE),
        None,
    )


def _units(columns: list[list[TextBlock]], figures: list[DraftRegion], size: float) -> list[Unit]:
    """The units to be ordered. Each figure forms one with its caption and the text on it."""
    boxes = [figure.box for figure in figures]
    attached: list[list[Unit]] = [[] for _ in figures]
    units: list[Unit] = []
    for column in columns:
        for home, blocks in groupby(column, lambda block: _figure_of(block, boxes, size)):
            (units if home is None else attached[home]).append(
                _text_unit(list(blocks), boxes, size)
            )
    # What stands between a figure and its caption labels the figure's parts.
    for box, texts in zip(boxes, attached, strict=True):
        whole = Box.union([box, *(unit.box for unit in texts)]).grown(size, 0)
        between = [unit for unit in units if texts and unit.box.share_in(whole) > _ON_FIGURE]
        texts += between
        units = [unit for unit in units if unit not in between]
    homes = [_holder(figure, figures) for figure in figures]
    for figure, box, texts, holder in zip(figures, boxes, attached, homes, strict=True):
        before = [unit for unit in texts if unit.box.bottom < box.top + size]
        regions = (
            *in_order(before, size),
            figure,
            *in_order([u for u in texts if u not in before], size),
        )
        unit = Unit(
            Box.union([box, *(unit.box for unit in texts)]).grown(-size * _FIGURE_INSET), regions
        )
        (units if holder is None else attached[holder]).append(unit)
    return units


def _in_clipping(block: TextBlock) -> TextBlock:
    """Turns headers, footnotes and marginal notes into paragraphs: a clipping has none."""
    return replace(block, role=Role.PARAGRAPH) if block.role in _TURN else block


def _clipping(found: Grouped, tilt: float, size: float, left_to_right: bool) -> Unit:
    """Orders a tilted clipping in its own frame, and returns it as a single unit."""
    units = _units(
        [[_in_clipping(block) for block in column] for column in found.columns], [], size
    )
    units += [
        Unit(Box.around(Transform.turn(tilt)(table.outline)), (table,)) for table in found.tables
    ]
    regions = in_order(units, size, left_to_right)
    box = Box.union(region.box for region in regions)
    # The upright box round a tilted clipping has empty corners, so it is shrunk.
    lean = abs(np.sin(np.radians(2 * regions[0].tilt))) * _LEAN
    box = box.grown(
        -min(lean * box.height, box.width * _MOST_LEAN),
        -min(lean * box.width, box.height * _MOST_LEAN),
    )
    is_story = regions[0].role is Role.HEADING or sum(len(region.lines) for region in regions) > 1
    return Unit(box, tuple(regions), float(is_story), is_text=True)


def _fold(boxes: list[Box], scan: Box, size: float) -> float | None:
    """Where the two pages of a spread meet."""
    if scan.width < _SPREAD * scan.height or not boxes:
        return None
    middles = [
        (a.right + b.left) / 2
        for a, b in pairwise(column_boxes(boxes, _FOLD * size))
        if a.right - scan.left < _MIDDLE[1] * scan.width
        and b.left - scan.left > _MIDDLE[0] * scan.width
    ]
    return min(middles, key=lambda x: abs(x - scan.centre[0]), default=None)


def _is_turned_table(blocks: list[TextBlock], figures: list[DraftRegion]) -> bool:
    wide = any(figure.cells and figure.box.width > figure.box.height for figure in figures)
    return wide and sum(len(block.rows) for block in blocks) <= _CAPTION_ROWS


def _printed_page(
    columns: list[list[TextBlock]],
    figures: list[DraftRegion],
    rules: list[Box],
    clippings: list[Unit],
    size: float,
    left_to_right: bool,
) -> list[DraftRegion]:
    """The regions of one printed page, in reading order."""
    blocks = [block for column in columns for block in column]
    middle = np.mean([block.box.centre[1] for block in blocks]) if blocks else 0

    def turn(block: TextBlock) -> int:
        if block.role is Role.PAGE_NUMBER:
            return _TURN[Role.HEADER if block.box.bottom < middle else Role.FOOTER]
        return _TURN.get(block.role, 0)

    sideways = [
        unit
        for unit in clippings
        if abs(unit.regions[0].tilt) > _SIDEWAYS
        and len(unit.regions) == 1
        and unit.regions[0].lines
        and blocks
    ]
    regions = []
    for when in range(min(_TURN.values()), max(_TURN.values()) + 1):
        parts = [list(run) for column in columns for at, run in groupby(column, turn) if at == when]
        units = _units(parts, figures if when == 0 else [], size)
        if when == 0:
            units += [unit for unit in clippings if unit not in sideways] + [
                Unit(rule.grown(-size, 0)) for rule in rules
            ]
        regions += in_order(units, size, left_to_right)
        if when == _TURN[Role.MARGINAL_NOTE]:
            # A table that is printed on its side keeps the book's running head and page number.
            role = Role.HEADER if _is_turned_table(blocks, figures) else Role.MARGINAL_NOTE
            regions += [replace(unit.regions[0], role=role) for unit in sideways]
    return regions


def ordered_regions(found: Segmentation, size: float) -> list[DraftRegion]:
    """The text, figures and tables of a scan, in reading order."""
    if sum(line.extent.width for line in found.lines) > _ENOUGH_TEXT * size:
        size = usual_size(found.lines)
    left_to_right = 2 * sum(line.left_to_right for line in found.lines) > len(found.lines)
    (level, tilted), around = by_tilt(found.lines), found.surroundings
    turned = [line for group in tilted for line in group]
    main = grouped(level, 0, around, left_to_right, turned) if level else Grouped([], [])
    in_cells = {
        line for table in main.tables for cell in table.cells for row in cell.rows for line in row
    }
    clippings = [
        _clipping(
            grouped(lines, tilt := usual_tilt(lines), around, left_to_right, []),
            tilt,
            size,
            left_to_right,
        )
        for group in tilted
        if (lines := [line for line in group if line not in in_cells])
    ]
    figures = sorted(found.figures + main.tables, key=lambda figure: figure.box.area)
    blocks = [block for column in main.columns for block in column]
    boxes = [figure.box for figure in figures]
    rules = [
        r.box
        for r in found.rules
        if r.level and not any(r.box.mostly_in(box.grown(size / 2)) for box in boxes)
    ]
    fold = _fold(
        [thing.box for group in (blocks, figures, clippings) for thing in group],
        found.ink.scan,
        size,
    )
    regions = []
    for on_right in (False, True) if left_to_right else (True, False):

        def here(box: Box, on_right: bool = on_right) -> bool:
            return (fold is None or box.centre[0] > fold) == on_right

        contents = (
            [column for column in main.columns if here(column[0].box)],
            [f for f in figures if here(f.box)],
            list(filter(here, rules)),
        )
        regions += _printed_page(
            *contents, [unit for unit in clippings if here(unit.box)], size, left_to_right
        )
    return regions


def one_region(lines: list[TextLine]) -> list[DraftRegion]:
    """The lines as one region, row by row, whatever columns there may seem to be."""
    if not lines:
        return []
    outline = tilted_rectangle(np.vstack([line.outline for line in lines]), 0)
    return [DraftRegion(Kind.TEXT, outline, 0, Role.PARAGRAPH, into_rows(lines, 0))]

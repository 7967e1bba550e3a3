"""Edits to a table: its rows, its columns and what is typed in its cells.

One piece of code serves rows and columns, as each step is given its axis. A place within a cell is a
share of it along that axis: from its top down, or from its right to its left.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, groupby, pairwise

import numpy as np

from persian_ocr.document.measure import level_box, type_size
from persian_ocr.load.corrections import Axis, Edit, Step
from persian_ocr.page import Cell, Line, Page, Region, Word
from persian_ocr.proof.shapes import outline_of, with_words
from persian_ocr.proof.wording import shared_out
from persian_ocr.raster.geometry import Box, Polygon, Transform, to_polygon
from persian_ocr.text.direction import is_left_to_right

_SAME_CELL = 0.6  # the least that a cell and an edit's place have in common, as a share of each
_GUTTER = 0.7  # type sizes: the narrowest white between two columns
_SPANNING = 0.2  # the largest share of the rows that may run across the gap between two columns
_CROSSED = 0.1  # the penalty for a cut through a word, in the units of the gaps' shares
_LETTER = 0.45  # type sizes: the width of a typed letter
_BASELINE = 0.7  # type sizes from a typed line's top down to its baseline


def _range(cell: Cell, axis: Axis) -> range:
    if axis is Axis.ROW:
        return range(cell.row, cell.row + cell.row_span)
    return range(cell.column, cell.column + cell.column_span)


def _over(cell: Cell, axis: Axis, start: int, stop: int) -> Cell:
    if axis is Axis.ROW:
        return replace(cell, row=start, row_span=stop - start)
    return replace(cell, column=start, column_span=stop - start)


def _in_order(cells: Sequence[Cell]) -> list[Cell]:
    return sorted(cells, key=lambda cell: (cell.row, cell.column))


@dataclass(frozen=True)
class _Grid:
    """Grid operations along one axis. Each takes a table's cells, and returns the new ones."""

    axis: Axis
    orientation: float
    page: Page

    def _shares(self, cell: Cell, outline: Polygon) -> tuple[float, float]:
        """Where that outline starts and ends in the cell."""
        whole, box = (level_box(own, self.orientation) for own in (cell.outline, outline))
        if self.axis is Axis.ROW:
            ends, length = (box.top - whole.top, box.bottom - whole.top), whole.height
        else:
            ends, length = (whole.right - box.right, whole.right - box.left), whole.width
        return ends[0] / max(length, 1), ends[1] / max(length, 1)

    def _part(self, cell: Cell, start: float, end: float) -> Cell:
        """An empty cell over those shares of it."""
        box = level_box(cell.outline, self.orientation)
        if self.axis is Axis.ROW:
            top, bottom = (round(box.top + share * box.height) for share in (start, end))
            box = replace(box, top=top, bottom=max(bottom, top + 1))
        else:
            right, left = (round(box.right - share * box.width) for share in (start, end))
            box = replace(box, left=min(left, right - 1), right=right)
        return replace(cell, outline=outline_of(box, self.orientation, self.page), lines=())

    def cut(self, cell: Cell, shares: Sequence[float]) -> list[Cell]:
        """Its parts between those shares, each with its own words."""
        parts: list[list[Line]] = [[] for _ in range(len(shares) + 1)]

        def home(word: Word | Line) -> int:
            return int(np.searchsorted(shares, sum(self._shares(cell, word.outline)) / 2))

        for line in cell.lines:
            if self.axis is Axis.ROW or line.typed or not line.words:
                parts[home(line)].append(line)
                continue
            for n, words in groupby(sorted(line.words, key=home), home):
                parts[n].append(with_words(line, list(words), self.orientation, self.page))
        return [
            replace(self._part(cell, *ends), lines=tuple(lines))
            for ends, lines in zip(pairwise([0, *shares, 1]), parts, strict=True)
        ]

    def _best_cut(self, cells: list[Cell]) -> float | None:
        """The share at which most of those cells have white between their words or lines."""
        gaps, inked = [], []
        for cell in cells:
            words = [word for line in cell.lines for word in line.words]
            pieces = cell.lines if self.axis is Axis.ROW else words
            spans = sorted(self._shares(cell, piece.outline) for piece in pieces)
            gaps += [sorted((end, start)) for (_, end), (start, _) in pairwise(spans)]
            inked += spans

        def merit(share: float) -> float:
            white = sum(end - start for start, end in gaps if start <= share <= end)
            return white - _CROSSED * sum(start < share < end for start, end in inked)

        return max((min(max(sum(gap) / 2, 0), 1) for gap in gaps), key=merit, default=None)

    def _united(self, cells: list[Cell]) -> list[Cell]:
        """Cells that overlap in the grid become one."""

        def overlap(a: Cell, b: Cell) -> bool:
            return all(set(_range(a, axis)) & set(_range(b, axis)) for axis in Axis)

        while pair := next(
            (p for p in combinations(range(len(cells)), 2) if overlap(*(cells[n] for n in p))), None
        ):
            first, second = cells[pair[0]], cells.pop(pair[1])
            box = Box.union([level_box(c.outline, self.orientation) for c in (first, second)])
            outline = outline_of(box, self.orientation, self.page)
            whole = replace(first, outline=outline, lines=first.lines + second.lines)
            for axis in Axis:
                both = [*_range(first, axis), *_range(second, axis)]
                whole = _over(whole, axis, min(both), max(both) + 1)
            cells[pair[0]] = whole
        return cells

    def inserted(self, cells: list[Cell], at: int, after: bool) -> Iterator[Cell]:
        """Inserts a row or a column.

        Its cells overlap half of each neighbour, as the scan has no room for them.
        """
        for cell in cells:
            own = _range(cell, self.axis)
            yield _over(cell, self.axis, own.start + (own.start >= at), own.stop + (own.stop > at))
            if at == (own.stop if after else own.start):
                yield _over(self._part(cell, 0.5 * after, 0.5 + 0.5 * after), self.axis, at, at + 1)

    def removed(self, cells: list[Cell], at: int) -> Iterator[Cell]:
        for cell in cells:
            if (own := _range(cell, self.axis)) != range(at, at + 1):
                yield _over(
                    cell, self.axis, own.start - (own.start > at), own.stop - (own.stop > at)
                )

    def merged(self, cells: list[Cell], at: int) -> list[Cell]:
        """Merges a row or a column with the next."""
        ranges = ((cell, _range(cell, self.axis)) for cell in cells)
        return self._united(
            [
                _over(cell, self.axis, own.start - (own.start > at), own.stop - (own.stop > at + 1))
                for cell, own in ranges
            ]
        )

    def split(self, cells: list[Cell], at: int) -> Iterator[Cell]:
        single = [cell for cell in cells if _range(cell, self.axis) == range(at, at + 1)]
        if (share := self._best_cut(single)) is None:  # there is nothing to share out
            yield from self.inserted(cells, at + 1, True)
            return
        for cell in cells:
            if (own := _range(cell, self.axis)) == range(at, at + 1):
                halves = enumerate(self.cut(cell, [share]), at)
                yield from (_over(half, self.axis, n, n + 1) for n, half in halves)
            else:
                yield _over(
                    cell, self.axis, own.start + (own.start > at), own.stop + (own.stop > at)
                )

    def spanned(self, cells: list[Cell], cell: Cell) -> list[Cell]:
        own = _range(cell, self.axis)
        wider = _over(cell, self.axis, own.start, own.stop + 1)
        return self._united([wider if other is cell else other for other in cells])

    def unspanned(self, cells: list[Cell], cell: Cell) -> list[Cell]:
        """Splits a merged cell: where other cells start, or else evenly."""
        own, starts = _range(cell, self.axis), {_range(c, self.axis).start: c for c in cells}
        shares = [
            self._shares(cell, starts[n].outline)[0] if n in starts else (n - own.start) / len(own)
            for n in own[1:]
        ]
        parts = zip(own, self.cut(cell, sorted(np.clip(shares, 0, 1))), strict=True)
        others = [other for other in cells if other is not cell]
        return others + [_over(part, self.axis, n, n + 1) for n, part in parts]


def cell_at(page: Page, edit: Edit) -> tuple[int, Cell] | None:
    """The index of the edit's table, and its cell.

    The edit's row and column choose between overlapping cells.
    """
    box = Box.around(edit.place.outline)
    merits = {
        (n, k): ((cell.row, cell.column) == edit.cell, common)
        for n, region in enumerate(page.regions)
        for k, cell in enumerate(region.cells)
        if (common := min(box.share_in(cell.box), cell.box.share_in(box))) > _SAME_CELL
    }
    n, k = max(merits, key=merits.__getitem__, default=(-1, -1))
    return (n, page.regions[n].cells[k]) if merits else None


def _with_cells(page: Page, at: int, cells: Sequence[Cell]) -> list[Region]:
    regions = list(page.regions)
    regions[at] = replace(regions[at], cells=tuple(_in_order(cells)), settled=True)
    return regions


def with_other_grid(page: Page, edit: Edit) -> list[Region] | None:
    """Applies a grid edit. None if it fits no cell or cannot be made, such as a merge after the
    last row.
    """
    if not (found := cell_at(page, edit)) or not edit.axis:
        return None
    table, cell = page.regions[found[0]], found[1]
    grid, cells, own = (
        _Grid(edit.axis, table.orientation, page),
        list(table.cells),
        _range(cell, edit.axis),
    )
    count = max(_range(other, edit.axis).stop for other in cells)
    match edit.step:
        case Step.INSERT_BEFORE:
            cells = list(grid.inserted(cells, own.start, False))
        case Step.INSERT_AFTER:
            cells = list(grid.inserted(cells, own.stop, True))
        case Step.REMOVE if count > 1:
            cells = list(grid.removed(cells, own.start))
        case Step.MERGE if own.stop < count:
            cells = grid.merged(cells, own.stop - 1)
        case Step.SPLIT:
            cells = list(grid.split(cells, own.start))
        case Step.SPAN if own.stop < count:
            cells = grid.spanned(cells, cell)
        case Step.UNSPAN if len(own) > 1:
            cells = grid.unspanned(cells, cell)
        case _:
            return None
    return _with_cells(page, found[0], cells) if cells else None


def _typed_line(text: str, cell: Cell, table: Region, page: Page) -> Line:
    """A line for typed text, placed in the middle of the cell."""
    room, turn = level_box(cell.outline, table.orientation), table.orientation
    size = type_size(line for line in table.all_lines if not line.typed) or room.height / 2
    width, height = min(_LETTER * size * len(text), room.width), min(size, room.height)
    box = room.grown((width - room.width) / 2, (height - room.height) / 2)
    left_to_right, y = is_left_to_right(text), box.top + _BASELINE * box.height
    boxes = shared_out(box, text.split(), left_to_right, box.height)
    ends = Transform.turn(-turn)([(box.left, y), (box.right, y)])
    return Line(
        outline=outline_of(box, turn, page),
        baseline=to_polygon(ends, (page.height, page.width)),
        words=tuple(
            Word(outline=outline_of(own, turn, page), text=word, confidence=1)
            for word, own in zip(text.split(), boxes, strict=True)
        ),
        left_to_right=left_to_right,
        type_size=size,
        typed=True,
    )


def with_typed_cell(page: Page, edit: Edit) -> list[Region] | None:
    """The text takes the place of what was typed there before. Lines that were read stay."""
    if not (found := cell_at(page, edit)):
        return None
    table, cell = page.regions[found[0]], found[1]
    typed = [_typed_line(edit.text, cell, table, page)] if edit.text else []
    new = replace(cell, lines=(*(line for line in cell.lines if not line.typed), *typed))
    return _with_cells(page, found[0], [new if other is cell else other for other in table.cells])


def _row_cuts(boxes: list[Box]) -> list[float]:
    rows: list[Box] = []
    for box in sorted(boxes, key=lambda box: box.centre[1]):
        if rows and box.centre[1] < rows[-1].bottom:
            rows[-1] = Box.union([rows[-1], box])
        else:
            rows.append(box)
    return [(above.bottom + below.top) / 2 for above, below in pairwise(rows)]


def _column_cuts(words: list[Box], area: Box, rows: int, size: float) -> list[float]:
    """The middles of the white that runs down between the words."""
    crossing = np.zeros(area.width + 1, int)
    for box in (word.grown(_GUTTER * size / 2, 0).clipped(area) for word in words):
        crossing[box.left - area.left : box.right - area.left] += 1
    inked = np.flatnonzero(crossing > _SPANNING * rows)
    return [area.left + (a + b) / 2 for a, b in pairwise(inked.tolist()) if b - a > 1]


def cells_for(lines: list[Line], area: Box, orientation: float, page: Page) -> tuple[Cell, ...]:
    """A row for each row of print, and a column wherever white runs down through them."""
    downs = _row_cuts([level_box(line.outline, orientation) for line in lines])
    words = [level_box(word.outline, orientation) for line in lines for word in line.words]
    acrosses = _column_cuts(words, area, len(downs) + 1, type_size(lines))
    whole = Cell(outline=outline_of(area, orientation, page), row=0, column=0, lines=tuple(lines))
    rows = _Grid(Axis.ROW, orientation, page).cut(
        whole, [(y - area.top) / area.height for y in downs]
    )
    shares = [(area.right - x) / area.width for x in reversed(acrosses)]
    return tuple(
        replace(cell, row=row, column=column)
        for row, band in enumerate(rows)
        for column, cell in enumerate(_Grid(Axis.COLUMN, orientation, page).cut(band, shares))
    )

"""How each paragraph of a page is set: its alignment, indents, type size and spacing."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from persian_ocr.document.measure import level_box, runs_left_to_right, type_size
from persian_ocr.document.model import Align, Form, Place
from persian_ocr.document.paper import Paper
from persian_ocr.page import Line, Region, Role
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.quantiles import median

# Lengths are in type sizes, unless a comment says otherwise.
FLUSH = 0.7  # edges that differ by less are in line
_CENTRED = 1.5  # the most by which the white on the two sides of a centred line differs
_SET_IN = 2.5  # from the margin: further than a first line's indent
_WIDEST_GAP = 8  # the largest space that is kept above a paragraph
_USUAL_GAP = 0.3  # the space that is assumed when the block before is not above it
_OTHER_SIZE = 1.4  # the least ratio at which a cell's type counts as another size than its table's
_LETTERHEAD = 0.25  # of the text's height: blocks side by side that take less are no columns
_NARROW = 0.4  # of the text's width: the lines of a narrower block were ended by hand, not wrapped
_STACK = 5  # the most rows of such a block
_SPARE = 0.15  # share of a ragged paragraph's width that is added, in case our face is wider


def row_boxes(lines: Sequence[Line], orientation: float) -> list[Box]:
    rows: list[Box] = []
    for line in lines:
        box = level_box(line.outline, orientation)
        rows.append(Box.union([rows.pop(), box]) if rows and line.continues_row else box)
    return rows


def margins(rows: Sequence[Box], within: Box, left_to_right: bool) -> tuple[list[int], list[int]]:
    """The white before and after each row."""
    right, left = [within.right - r.right for r in rows], [r.left - within.left for r in rows]
    return (left, right) if left_to_right else (right, left)


def alignment(rows: Sequence[Box], size: float, left_to_right: bool) -> Align | None:
    """The alignment that the rows show among themselves; None if it is open, as with one row."""
    starts, ends = margins(rows, Box.union(rows), left_to_right)
    flush = FLUSH * size
    if len(rows) > 2 and max(starts[1:] + ends[:-1]) < flush and starts[0] < 2 * _SET_IN * size:
        return Align.JUSTIFY
    if max(starts + ends) < flush:
        return None
    if max(starts) > flush and all(abs(a - b) < flush for a, b in zip(starts, ends, strict=True)):
        return Align.CENTRE
    if max(ends) < flush and max(starts[1:]) > _SET_IN * size:
        return Align.END
    return Align.JUSTIFY if len(rows) > 2 and median(ends[:-1]) < flush / 2 else Align.START


def pitch(rows: Sequence[Box]) -> float:
    """The median distance between successive rows; 0 for a single row."""
    return max(median([b.centre[1] - a.centre[1] for a, b in pairwise(rows)] or [0]), 0)


def cell_form(
    lines: Sequence[Line], cell: Box, orientation: float, paper: Paper, usual: float
) -> Form | None:
    """`usual` is the type size of the whole table. A short cell shows too little to differ slightly."""
    if not (lines := [line for line in lines if line.words]):
        return None
    rows, size = row_boxes(lines, orientation), type_size(lines)
    size = usual if 1 / _OTHER_SIZE < size / usual < _OTHER_SIZE else size
    starts, ends = margins(rows, cell, runs_left_to_right(lines))
    off = median([a - b for a, b in zip(starts, ends, strict=True)])
    align = Align.CENTRE if abs(off) < _CENTRED * size else Align.END if off > 0 else Align.START
    return Form(align, size / paper.side, pitch(rows) / paper.side)


class Forms:
    """Works out the formatting of a page's blocks. Call it for each in reading order."""

    def __init__(self, paper: Paper, regions: Sequence[Region]) -> None:
        """`regions` are those that will be shown."""
        self.paper, self._last = paper, list[Box]()
        boxes = [paper.box(region) for region in regions]
        self._area = Box.union(boxes or [Box(0, 0, paper.width, paper.height)])
        prose = [(len(r.text), box) for r, box in zip(regions, boxes, strict=True) if r.lines[2:]]
        beside = [
            (letters, box)
            for letters, box in prose
            if any(box.y_overlap(other) > 0 > box.x_overlap(other) for _, other in prose)
        ]
        # Columns flow into one, so a place across the page is then no indent.
        self._in_columns = (
            2 * sum(letters for letters, _ in beside) > sum(len(region.text) for region in regions)
            and Box.union(box for _, box in beside).height > _LETTERHEAD * self._area.height
        )

    def gap(self, box: Box, size: float) -> float:
        """The white above it, as a share of the paper."""
        above = [last.bottom for last in self._last if last.top < box.bottom]
        self._last = [*self._last[-2:], box]
        white = box.top - max(above) if above else _USUAL_GAP * size
        return min(max(white, 0), _WIDEST_GAP * size) / self.paper.side

    def place(self, box: Box, region: Region) -> Place | None:
        """The block's edges, unless columns or a proof-reader's order mean that it must flow."""
        if self._in_columns or region.moved:
            return None
        return Place(*(n / self.paper.side for n in (box.left, box.top, box.right, box.bottom)))

    def align(self, box: Box, size: float, left_to_right: bool) -> Align:
        """The alignment of a single line or a figure, from its place on the page."""
        (start,), (end,) = margins([box], self._area, left_to_right)
        if abs(start - end) < 2 * _CENTRED * size and start > _CENTRED * size:
            return Align.CENTRE
        far = start > _SET_IN * size and end < _CENTRED * size and not self._in_columns
        return Align.END if far else Align.START

    def of_fields(self, fields: Sequence[Line], region: Region) -> Form:
        """For a row of fields, such as an exam's choices: each starts where it is printed.

        A last field that reaches the margin is aligned by its end, so that it cannot wrap.
        """
        whole = self.of([replace(line, continues_row=True) for line in fields], region)
        turn, home = region.orientation, self.paper.box(region)
        across = home.left - level_box(region.outline, turn).left
        boxes = [
            Box.union(level_box(word.outline, turn) for word in line.words).moved(across, 0)
            for line in fields
        ]
        detached = self._in_columns or self.paper.quarter_turns(region)
        area = Box.union(boxes) if detached else self._area
        starts, ends = margins(boxes, area, runs_left_to_right(fields))
        stops = [(Align.START, start / self.paper.side) for start in starts[1:]]
        if stops and not detached and ends[-1] < _SET_IN * type_size(fields):
            stops[-1] = Align.END, (starts[-1] + boxes[-1].width) / self.paper.side
        start = starts[0] / self.paper.side * (starts[0] > FLUSH * type_size(fields))
        return Form(Align.START, whole.size, start=start, before=whole.before, stops=tuple(stops))

    def of(self, lines: Sequence[Line], region: Region) -> Form:
        size, left_to_right = max(type_size(lines), 1), runs_left_to_right(lines)
        rows, home = row_boxes(lines, region.orientation), self.paper.box(region)
        if self.paper.quarter_turns(region):
            return Form(Align.START, size / self.paper.side, before=self.gap(home, size))
        own = level_box(region.outline, region.orientation)
        rows = [row.moved(home.left - own.left, home.top - own.top) for row in rows]
        box = Box.union(rows)
        align = alignment(rows, size, left_to_right) or self.align(box, size, left_to_right)
        starts, ends = margins(rows, self._area, left_to_right)
        start, end = float(min(starts[1:] or starts)), float(min(ends))
        first = starts[0] - start if align in (Align.START, Align.JUSTIFY) else 0
        if align is Align.CENTRE:
            start, end = min(starts) - min(*starts, end), end - min(*starts, end)
        elif align is Align.END:
            start = 0
        elif align is Align.START:
            start, end = start - max(_SPARE * box.width - end, 0), 0
        if self._in_columns:
            start, end = max(-first, 0), 0
        short_lines = (
            not self._in_columns
            and region.role is Role.PARAGRAPH
            and align is not Align.JUSTIFY
            and len(rows) <= _STACK
            and box.width < _NARROW * self._area.width
        )
        start, end, first = (n * (abs(n) > FLUSH * size) for n in (max(start, 0), end, first))
        size, step, start, end, first, before = (
            *(n / self.paper.side for n in (size, pitch(rows), start, end, max(first, -start))),
            self.gap(box, size),
        )
        place = self.place(box, region)
        return Form(
            align, size, step, start, end, first, before, short_lines=short_lines, place=place
        )

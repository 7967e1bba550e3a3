"""One page's regions as blocks, each by itself."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from persian_ocr.document.house_style import HouseStyle
from persian_ocr.document.measure import Setting, column_of, level_box, runs_left_to_right, setting
from persian_ocr.document.model import Block, Cell, Figure, Note, Paragraph, Style, Table
from persian_ocr.document.notes import content
from persian_ocr.page import Kind, Line, Page, Region, Role

_BULLET = "[•●○▪■□◦*–—-]"
_MARKER = re.compile(rf"(?:{_BULLET} |•|\(?\d{{1,3}} ?[.)\-–](?! ?[\d.]) ?)(?=\S)")
_ENDS_ITEM = re.compile("[.:؛;!?؟]$")
_STYLES = {Role.HEADING: Style.HEADING, Role.CAPTION: Style.CAPTION, Role.MARGINAL_NOTE: Style.NOTE}
_LEADER = 2.5  # type sizes between a title and its page number
_UNREAD = (3, 0.7)  # type sizes: unknown ink this long and this high may be writing, and is shown


@dataclass(frozen=True)
class Placed:
    block: Block
    setting: Setting | None = None  # of a paragraph that may carry on another


def is_shown(region: Region, body: float) -> bool:
    """Whether an editable document holds it as a picture."""
    box = region.box
    if region.kind is Kind.UNKNOWN:
        return box.width > _UNREAD[0] * body and box.height > _UNREAD[1] * body
    return region.kind in (Kind.PICTURE, Kind.DRAWING, Kind.FORMULA) and box.area > 0


def _rows(lines: Sequence[Line]) -> list[list[Line]]:
    starts = [n for n, line in enumerate(lines) if not (n and line.continues_row)]
    return [list(lines[a:b]) for a, b in pairwise([*starts, len(lines)])]


def _paragraph(lines: Sequence[Line], region: Region, notes: list[Note]) -> Paragraph:
    style = _STYLES.get(region.role or Role.PARAGRAPH, Style.BODY)
    return Paragraph(content(lines, region.orientation, notes), style, runs_left_to_right(lines))


def _table(region: Region, notes: list[Note]) -> Table:
    cells = [
        Cell(c.row, c.column, _paragraph(c.lines, region, notes), c.row_span, c.column_span)
        for c in region.cells
    ]
    columns = Table(cells).shape[1]
    widths = [1.0] * columns
    for own in sorted(region.cells, key=lambda cell: -cell.column_span):
        width = level_box(own.outline, region.orientation).width / own.column_span
        widths[own.column : own.column + own.column_span] = [max(width, 1)] * own.column_span
    widths = [width / sum(widths) for width in widths]
    if not runs_left_to_right([line for cell in region.cells for line in cell.lines]):
        return Table(cells, widths=widths)
    cells = [replace(cell, column=columns - cell.column - cell.column_span) for cell in cells]
    cells.sort(key=lambda cell: (cell.row, cell.column))
    return Table(cells, left_to_right=True, widths=widths[::-1])


def _verse(lines: list[Line], region: Region, notes: list[Note]) -> Table:
    rows = _rows(lines)
    columns = max(map(len, rows))
    cells = [
        Cell(r, c, _paragraph([line], region, notes), 1, columns - c if c == len(row) - 1 else 1)
        for r, row in enumerate(rows)
        for c, line in enumerate(row)
    ]
    return Table(cells, verse=True, widths=[1 / columns] * columns)


def _fields(row: list[Line], orientation: float) -> list[Line]:
    """Its lines, cut where a leader or as much white lies between two words."""
    fields = []
    for line in row:
        boxes = [level_box(word.outline, orientation) for word in line.words]
        wide = _LEADER * (line.type_size or line.box.height)
        cuts = [n for n, (a, b) in enumerate(pairwise(boxes), 1) if -a.x_overlap(b) > wide]
        cuts = cuts[-1:] if line.words[-1].text.isdecimal() else []
        fields += [replace(line, words=line.words[a:b]) for a, b in pairwise([0, *cuts, None])]
    return fields


def _entry(row: list[Line], region: Region, notes: list[Note]) -> Paragraph:
    parts = [part for line in row for part in ("\t", *content([line], region.orientation, notes))]
    return Paragraph(parts[1:], Style.ENTRY, runs_left_to_right(row))


def _items(lines: list[Line]) -> list[list[Line]]:
    """Cut before each line that opens an item. In mid-sentence, a dash or a number opens none."""
    starts = [0]
    for n in range(1, len(lines)):
        if match := _MARKER.match(lines[n].text):
            listing = _MARKER.match(lines[starts[-1]].text)
            if listing or match[0][0] == "•" or _ENDS_ITEM.search(lines[n - 1].text):
                starts.append(n)
    return [lines[a:b] for a, b in pairwise([*starts, len(lines)])]


def _as_item(paragraph: Paragraph) -> Paragraph:
    first = paragraph.content[0]
    if not isinstance(first, str) or not (match := _MARKER.match(first)):
        return paragraph
    rest = [first[match.end() :], *paragraph.content[1:]]
    return replace(paragraph, content=rest, style=Style.ITEM, marker=match[0].strip())


def _text(region: Region, prose: list[Region], notes: list[Note]) -> Iterator[Placed]:
    lines = [line for line in region.lines if line.words]
    rows = [_fields(row, region.orientation) for row in _rows(lines)]
    if region.role is Role.VERSE:
        yield Placed(_verse(lines, region, notes))
    elif region not in prose:
        yield Placed(_paragraph(lines, region, notes))
    elif 2 * sum(len(row) > 1 for row in rows) >= len(rows):
        yield from (Placed(_entry(row, region, notes)) for row in rows)
    else:
        column = column_of(region, prose)
        for own in _items(lines):
            paragraph = _as_item(_paragraph(own, region, notes))
            yield Placed(paragraph, setting(own, column, region.orientation))


def page_blocks(
    page: Page, skipped: list[Region], notes: list[Note], style: HouseStyle
) -> list[Placed]:
    """In reading order, without the `skipped` regions. Marks are tied to `notes` on the way."""
    kept = [region for region in page.regions if region not in skipped]
    prose = [
        region for region in kept if region.lines and region.role not in (*_STYLES, Role.VERSE)
    ]
    placed, body = list[Placed](), style.body_size(page)
    for number, region in enumerate(page.regions, 1):
        if region in skipped:
            continue
        if is_shown(region, body):
            width = level_box(region.outline, region.orientation).width / body
            placed.append(Placed(Figure(page.number, number, region.kind, width)))
        elif region.cells:
            placed.append(Placed(_table(region, notes)))
        elif region.text:
            own, last = list(_text(region, prose, notes)), placed[-1].block if placed else None
            first = own[0].block
            if isinstance(first, Paragraph) and first.style is Style.HEADING:
                first.level = style.level(region, page)
            if (
                isinstance(first, Paragraph)
                and first.style is Style.CAPTION
                and isinstance(last, Figure)
                and not last.caption
            ):
                last.caption = first
            else:
                placed += own
    return placed

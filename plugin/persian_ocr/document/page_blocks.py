"""Turns one page's regions into blocks, before any are joined across columns or pages."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from persian_ocr.document.code import listings, source_of
from persian_ocr.document.forms import Forms, cell_form
from persian_ocr.document.house_style import HouseStyle
from persian_ocr.document.inline import content
from persian_ocr.document.insets import INSETS, is_typed_over, with_stand_ins
from persian_ocr.document.lists import MARKER, as_item
from persian_ocr.document.measure import (
    Setting,
    column_of,
    level_box,
    runs_left_to_right,
    setting,
    type_size,
)
from persian_ocr.document.model import (
    Align,
    Block,
    Cell,
    Figure,
    Form,
    Note,
    Paragraph,
    Source,
    Style,
    Table,
)
from persian_ocr.document.notes import Ties, tie
from persian_ocr.document.paper import ON_FIGURE, Paper, backdrops
from persian_ocr.page import Kind, Line, Page, Region, Role
from persian_ocr.raster.geometry import Box, Polygon

_ENDS_ITEM = re.compile("[.:؛;!?؟]$")
_STYLES = {Role.HEADING: Style.HEADING, Role.CAPTION: Style.CAPTION, Role.MARGINAL_NOTE: Style.NOTE}
_MARKER = 0.7  # type sizes: the least room that a bullet takes
_LEADER = 2.5  # type sizes between a title and its page number
_LABEL = 15  # words: a longer text on a picture is prose
_PHRASE = 3  # words: a text this long on a photograph is more than a label
_SURE = 0.9  # if it is read with this confidence
_SMALL_COPY = 0.25  # the scale at which a page's background picture is shown
_ON_BASELINE = 0.45  # type sizes: a rule this near to a baseline may be a blank to fill in
_BLANK_NEAR = 2  # type sizes: and it must be this near to the line's end
_UNREAD = (3, 0.7)  # type sizes: unknown ink this long and this high may be writing, and is shown


@dataclass(frozen=True)
class Placed:
    block: Block
    setting: Setting | None = None  # of a paragraph that may carry on another
    # A proof-reader's decision on whether it continues the block before.
    carries_on: bool | None = None
    settled: bool = False  # whether a proof-reader set its role
    moved: bool = False  # whether a proof-reader set its place in the reading order


def is_shown(region: Region, body: float) -> bool:
    """Whether an editable document holds it as a picture."""
    box = region.box
    if region.kind is Kind.UNKNOWN:
        return box.width > _UNREAD[0] * body and box.height > _UNREAD[1] * body
    return region.kind in (Kind.PICTURE, Kind.DRAWING, *INSETS) and box.area > 0


def rows_of(lines: Sequence[Line]) -> list[list[Line]]:
    starts = [n for n, line in enumerate(lines) if not (n and line.continues_row)]
    return [list(lines[a:b]) for a, b in pairwise([*starts, len(lines)])]


def _paragraph(
    lines: Sequence[Line], region: Region, ties: Ties, form: Form | None = None
) -> Paragraph:
    style = _STYLES.get(region.role or Role.PARAGRAPH, Style.BODY)
    prose, short_lines = style is Style.BODY and bool(region.lines), bool(form and form.short_lines)
    return Paragraph(
        content(lines, region.orientation, ties, style is Style.HEADING, prose, short_lines),
        style,
        runs_left_to_right(lines),
        form=form,
    )


def table_of(region: Region, ties: Ties, paper: Paper, keep_lines: bool = False) -> Table:
    cells, usual = [], max(type_size(region.all_lines), 1)
    for c in region.cells:
        box = level_box(c.outline, region.orientation)
        text = _paragraph(
            c.lines, region, ties, cell_form(c.lines, box, region.orientation, paper, usual)
        )
        if keep_lines:
            rows = [content(row, region.orientation, ties) for row in rows_of(c.lines)]
            text.content = [part for row in rows if row for part in ("\n", *row)][1:]
        cells.append(
            Cell(c.row, c.column, text, c.row_span, c.column_span, box.height / paper.side)
        )
    columns = Table(cells).shape[1]
    widths = [1.0] * columns
    for source in sorted(region.cells, key=lambda cell: -cell.column_span):
        first, span = source.column, source.column_span
        width = level_box(source.outline, region.orientation).width / span
        widths[first : first + span] = [max(width, 1)] * span
    widths = [width / sum(widths) for width in widths]
    if not runs_left_to_right([line for cell in region.cells for line in cell.lines]):
        return Table(cells, widths=widths)
    cells = [replace(cell, column=columns - cell.column - cell.column_span) for cell in cells]
    cells.sort(key=lambda cell: (cell.row, cell.column))
    return Table(cells, left_to_right=True, widths=widths[::-1])


def _verse(lines: list[Line], region: Region, ties: Ties) -> Table:
    rows = rows_of(lines)
    columns = max(map(len, rows))
    cells = [
        Cell(r, c, _paragraph([line], region, ties), 1, columns - c if c == len(row) - 1 else 1)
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
        blanks = () if cuts else line.blanks  # a leader before a number is a tab
        fields += [
            replace(line, words=line.words[a:b], blanks=blanks)
            for a, b in pairwise([0, *cuts, None])
        ]
    return fields


def _entry(row: list[Line], region: Region, ties: Ties, forms: Forms) -> Paragraph:
    parts = [part for line in row for part in ("\t", *content([line], region.orientation, ties))]
    return Paragraph(
        parts[1:], Style.ENTRY, runs_left_to_right(row), form=forms.of_fields(row, region)
    )


def _items(lines: list[Line]) -> list[list[Line]]:
    """Cut before each line that opens an item. In mid-sentence, a dash or a number opens none."""
    starts = [0]
    for n in range(1, len(lines)):
        if not lines[n].joined and (match := MARKER.match(lines[n].text)):
            listing = MARKER.match(lines[starts[-1]].text)
            if listing or match[0][0] == "•" or _ENDS_ITEM.search(lines[n - 1].text):
                starts.append(n)
    return [lines[a:b] for a, b in pairwise([*starts, len(lines)])]


def _text(
    region: Region, start: Source, prose: list[Region], ties: Ties, forms: Forms
) -> Iterator[Placed]:
    lines = [line for line in region.lines if line.words]
    rows = rows_of(lines)
    fields = [_fields(row, region.orientation) for row in rows]
    is_form = 2 * sum(len(row) > 1 and len(row[0].text) > 1 for row in fields) >= len(rows)

    def placed(block: Paragraph | Table, first: Line, set_as: Setting | None = None) -> Placed:
        at = next(n for n, line in enumerate(region.lines) if line is first)
        sourced = replace(block, sources=[start._replace(line=at)])
        carries_on = region.carries_on if first is lines[0] else None
        return Placed(sourced, set_as, carries_on, region.settled, region.moved)

    if region.role is Role.VERSE:
        yield placed(replace(_verse(lines, region, ties), form=forms.of(lines, region)), lines[0])
    elif region not in prose:
        yield placed(_paragraph(lines, region, ties, forms.of(lines, region)), lines[0])
    elif is_form and not region.settled and not any(line.joined for line in lines):
        for row, own in zip(rows, fields, strict=True):
            yield placed(_entry(own, region, ties, forms), row[0])
    else:
        column, is_list = column_of(region, prose), region.role is Role.LIST_ITEM
        has_items = is_list or not region.settled
        for n, part in enumerate(_items(lines) if has_items else [lines]):
            paragraph = _paragraph(part, region, ties, forms.of(part, region))
            set_as = setting(part, column, region.orientation)
            if has_items and (n or not region.carries_on):
                # With no marker read, it is an item only if there is room where one stood.
                paragraph = as_item(paragraph, is_list and not n and set_as.inset > _MARKER)
                paragraph.style = Style.ITEM if region.settled else paragraph.style
            yield placed(paragraph, part[0], set_as)


def labels_of(page: Page, body: float) -> dict[int, list[Region]]:
    """The text that lies on each figure, by the figure's place among the regions."""
    ground = backdrops(page)
    figures = {
        n: region.box
        for n, region in enumerate(page.regions, 1)
        if is_shown(region, body)
        and region.kind in (Kind.PICTURE, Kind.DRAWING)
        and region not in ground
    }
    found: dict[int, list[Region]] = {n: [] for n in figures}
    for region in page.regions:
        home = next((n for n, box in figures.items() if region.box.share_in(box) > ON_FIGURE), None)
        if home is None or not region.text or region.role is Role.CAPTION or region.settled:
            continue
        # A title or a paragraph may be printed over a photograph.
        phrase = len(re.findall(r"[^\W\d]{2,}", region.text)) >= _PHRASE and all(
            (line.confidence or 0) > _SURE for line in region.lines
        )
        title = (region.role is Role.HEADING or phrase) and page.regions[
            home - 1
        ].kind is Kind.PICTURE
        if not title and (region.cells or len(region.text.split()) <= _LABEL):
            found[home].append(region)
    return found


def _with_ruled_blanks(region: Region, rules: list[Box]) -> Region:
    """A rule on a line's baseline, with no word over it, is a blank to fill in."""

    def blanks(line: Line) -> tuple[Polygon, ...]:
        y, size = line.baseline[0][1], line.type_size
        return tuple(
            tuple(map(tuple, rule.corners.astype(int).tolist()))
            for rule in rules
            if abs(rule.centre[1] - y) < _ON_BASELINE * size
            and rule.x_overlap(line.box) > -_BLANK_NEAR * size
            and sum(max(rule.x_overlap(word.box), 0) for word in line.words) < size
            and (line.box.right > rule.right) != line.left_to_right
        )

    if region.role not in (Role.PARAGRAPH, Role.LIST_ITEM) or not any(map(blanks, region.lines)):
        return region
    return replace(
        region,
        lines=tuple(replace(line, blanks=line.blanks + blanks(line)) for line in region.lines),
    )


def _inlined(
    page: Page, numbered: list[tuple[int, Region]], body: float
) -> tuple[list[tuple[int, Region]], Ties]:
    """Moves handwriting and formulas that lie in a line into that line, as placeholder words."""
    insets = {n: region for n, region in numbered if region.kind in INSETS}
    code = [r for listing in listings([r for _, r in numbered] if insets else []) for r in listing]
    hosts, ties = {}, Ties()
    for number, region in numbered:
        hosts[number], words = with_stand_ins(region, {} if region in code else insets)
        for n, word in words.items():
            inset = insets.pop(n)
            width = level_box(inset.outline, inset.orientation).width / body
            ties[id(word)] = "", Figure(page.name, n, inset.kind, width), ""
    return [(n, r) for n, r in hosts.items() if r.kind not in INSETS or n in insets], ties


def page_blocks(
    page: Page, skipped: list[Region], notes: list[Note], style: HouseStyle
) -> list[Placed]:
    """In reading order, without the `skipped` regions. Marks are tied to `notes` on the way."""
    body = style.body_size(page)
    labels = labels_of(page, body)
    rules = [
        rule.box
        for rule in page.regions
        if rule.kind is Kind.RULE and rule.box.width > rule.box.height
    ]
    skipped = skipped + [region for held in labels.values() for region in held]
    numbered = [
        (n, _with_ruled_blanks(region, rules))
        for n, region in enumerate(page.regions, 1)
        if region not in skipped and not is_typed_over(region, page)
    ]
    numbered, ties = _inlined(page, numbered, body)
    kept = [region for _, region in numbered]
    code = {id(region): listing for listing in listings(kept) for region in listing}
    ties |= tie(notes, [region for region in kept if id(region) not in code])
    prose = [
        region for region in kept if region.lines and region.role not in (*_STYLES, Role.VERSE)
    ]
    paper, ground = Paper.of(page), backdrops(page)
    shown = [r for r in kept if (r.text or is_shown(r, body)) and r not in ground]
    forms, placed = Forms(paper, shown), list[Placed]()
    for number, region in numbered:
        box, source = paper.box(region), Source(page.name, number - 1)
        if listing := code.get(id(region)):
            if region is listing[0]:
                form = forms.of([line for line in region.lines if line.words], region)
                sources = [Source(page.name, n - 1) for n, own in numbered if own in listing]
                text = Paragraph([source_of(listing)], Style.CODE, True, form=form, sources=sources)
                placed.append(Placed(text))
            else:  # the next block's gap is measured from the listing's end
                forms.gap(box, body)
        elif is_shown(region, body):
            width = level_box(region.outline, region.orientation).width / body
            words = " ".join(
                word for label in labels.get(number, ()) for word in label.text.split()
            )
            if region in ground:  # its text follows it, so a small copy will do
                width, form = width * _SMALL_COPY, Form(Align.CENTRE, body / paper.side)
            else:
                align = forms.align(box, body, style.language == "eng")
                before, place = forms.gap(box, body), forms.place(box, region)
                form = Form(align, body / paper.side, before=before, place=place)
            figure = Figure(page.name, number, region.kind, width, labels=words, form=form)
            placed.append(Placed(figure, moved=region.moved))
        elif region.cells:
            form = Form(Align.CENTRE, body / paper.side, before=forms.gap(box, body))
            width = level_box(region.outline, region.orientation).width / paper.side
            table = replace(table_of(region, ties, paper), width=width, form=form)
            table = replace(table, carries_on=region.carries_on, sources=[source])
            placed.append(Placed(table, moved=region.moved))
        elif region.text:
            texts, last = (
                list(_text(region, source, prose, ties, forms)),
                placed[-1].block if placed else None,
            )
            first = texts[0].block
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
                placed += texts
    return placed

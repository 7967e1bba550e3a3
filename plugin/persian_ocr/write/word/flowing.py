"""Text that flows, on the scan's sheet and set as the scan is. Lengths are in points."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from persian_ocr.document.flow import Flow
from persian_ocr.document.measures import Measures
from persian_ocr.document.model import (
    Align,
    Block,
    Cell,
    Emphasis,
    Figure,
    Form,
    Missing,
    PageStart,
    Paragraph,
    Style,
    Table,
    is_bold,
    marked,
    notes_of,
    paragraphs_of,
)
from persian_ocr.write.figures import About, Files, file_name
from persian_ocr.write.tree import Node
from persian_ocr.write.word.bands import Band, parts_of, with_bands
from persian_ocr.write.word.font import width
from persian_ocr.write.word.look import Look, em, sheet_side
from persian_ocr.write.word.markup import child, named
from persian_ocr.write.word.sections import Sections, Sheet, banner_size, rows_of
from persian_ocr.write.word.template import FIXED_ADVANCE, TIGHTEST, half_points, style_looks
from persian_ocr.write.word.writer import HANGING, PADDING, Writer, shape_of, style_of

_SAME_SIZE = 1.13  # sizes and spacings nearer than this to their style's are the style's
_LOOSEST = 2.6  # type sizes from one line to the next
_NARROWEST = 240  # the least width of a sheet, to which a small clipping is enlarged
_FLATTEST = 0.5  # the least ratio of its height to its width
_MARGINS = (0.035, 0.2)  # the least and the most, as shares of the sheet
_TALLEST = 0.9  # the tallest picture, as a share of the text area
_BELOW_BASELINE = 0.25  # the share of an inline picture's height that hangs below the baseline
# The share of a width or a height that is used, as our metrics differ a little from Word's.
_FULL = 0.96
# The scales that are tried to keep a single page on one sheet: of its type, and of its pictures and
# gaps.
_SHRINKS = [(1 - 0.025 * n, 0.89**n) for n in range(13)]


def _snapped(value: float, usual: float) -> float:
    return usual if 1 / _SAME_SIZE < value / usual < _SAME_SIZE else value


def _lines(paragraph: Paragraph, look: Look, measure: float) -> int:
    """An estimate of the number of lines that the paragraph takes."""
    if paragraph.style is Style.CODE:
        return paragraph.text.count("\n") + 1
    bold = look.bold or any(is_bold(part) for part in paragraph.content)
    room, count = max((measure - look.start - look.end) / look.size, 1), 0
    first = look.first / look.size + sum(figure.width for figure in paragraph.figures)
    for n, row in enumerate(paragraph.text.split("\n")):
        used, count = 0 if n else first, count + 1
        for word in row.split():
            ems = width(word, bold) / 0.98
            if used + ems > room:
                used, count = ems % room, count + int(ems / room) + (used > 0)
            else:
                used += ems
            used += width(" ")
    return count


@dataclass(frozen=True)
class _Setting:
    """Turns each block's measured formatting into Word's, for one sheet size."""

    measures: Measures
    em: float
    side: float  # of the sheet
    sheet: Sheet
    files: Files
    shrink: float = 1  # of the type
    squeeze: float = 1  # of pictures and gaps

    @property
    def scale(self) -> float:
        return self.side * self.shrink

    @cached_property
    def styles(self) -> dict[str, Look]:
        leading = min(self.measures.leading / self.em, _LOOSEST)
        return style_looks(self.measures.size * self.em * self.scale, leading)

    def look(self, paragraph: Paragraph, usual: Look) -> Look:
        form, measure = paragraph.form, self.sheet.measure
        if not form:
            return usual
        if paragraph.style is Style.CODE:  # no line of it should wrap
            longest = max(map(len, paragraph.text.split("\n"))) * FIXED_ADVANCE
            size = half_points(max(min(usual.size, _FULL * measure / longest), 0.6 * usual.size))
            return replace(usual, size=size, pitch=TIGHTEST * size, before=usual.size / 2)
        size = half_points(_snapped(form.size * self.em * self.scale, usual.size))
        pitch = size * usual.pitch / usual.size
        if form.pitch:
            pitch = _snapped(
                min(max(form.pitch * self.scale, TIGHTEST * size), _LOOSEST * size), pitch
            )
        elif size > usual.size:
            pitch = max(usual.pitch, TIGHTEST * size)
        # A line's own height has some of the white above it.
        before = form.before * self.side * self.squeeze - (pitch - form.size * self.scale)
        step = usual.size / 2
        look = replace(usual, size=size, pitch=pitch, before=step * max(round(before / step), 0))
        if paragraph.style is Style.ENTRY:
            return self._with_tabs(paragraph, form, look)
        align = form.align
        if align is Align.JUSTIFY and "\n" in paragraph.text:
            align = Align.START  # or its short lines would be stretched
        elif align is Align.START and usual.align is Align.JUSTIFY and not form.pitch:
            align = Align.JUSTIFY  # a lone line looks the same, and so needs no setting of its own
        if paragraph.style is Style.ITEM:  # its list indents it
            return replace(look, align=align if align is Align.JUSTIFY else Align.START)
        start, end, first = (round(n * self.side) for n in (form.start, form.end, form.first))
        if start + end + max(first, 0) > measure - 3 * size:
            start = end = first = 0
        return replace(look, align=align, start=start, end=end, first=first)

    def _with_tabs(self, entry: Paragraph, form: Form, look: Look) -> Look:
        """Only a title and its page number get a leader between them."""
        fields, measure = entry.text.split("\t"), self.sheet.measure
        start = min(round(form.start * self.side), measure / 2)
        if len(fields) == 2 and fields[1].isdecimal():
            return replace(look, start=start, tabs=((Align.END, measure, "dot"),))
        stops = ((align, min(place * self.side, measure), None) for align, place in form.stops)
        return replace(look, start=start, tabs=tuple(stops))

    def row_heights(self, table: Table) -> list[float]:
        """The least height of each row: nearly as printed, unless the page must be squeezed."""
        printed = ([cell.height / cell.row_span for cell in row] for row in table.rows)
        return [_FULL * self.side * self.squeeze * min(row, default=0) for row in printed]

    def table_width(self, table: Table) -> float:
        return min(table.width * self.side / _FULL, self.sheet.measure)

    def _cell_width(self, table: Table, cell: Cell) -> float:
        share = sum(table.widths[cell.column :][: cell.column_span])
        return self.table_width(table) * share - 2 * PADDING

    def cell_look(self, table: Table, usual: Look, cell: Cell) -> Look:
        """A cell's formatting. Its type is reduced if a number or a half-line would otherwise wrap."""
        look, text = replace(self.look(cell.paragraph, usual), before=0), cell.paragraph.text
        longest = max(
            (width(own, True) for own in ([text] if table.verse else text.split())), default=0
        )
        fitting = _FULL * self._cell_width(table, cell) / max(longest, 0.1)
        return replace(look, size=half_points(max(min(look.size, fitting), look.size / 2)))

    def figure_look(self, figure: Figure, usual: Look) -> Look:
        form = figure.form or Form(Align.CENTRE, 0)
        start, end = round(form.start * self.side), round(form.end * self.side)
        return replace(usual, align=form.align, before=self.gap(figure), start=start, end=end)

    def picture_size(self, figure: Figure, picture: bytes) -> tuple[float, float]:
        shape, sheet = shape_of(picture), self.sheet
        depth = _TALLEST * (sheet.height - sheet.margins[1] - sheet.margins[3])
        across = min(
            figure.width * self.measures.size * self.side * self.squeeze,
            sheet.measure,
            depth / shape,
        )
        return across, across * shape

    def gap(self, block: Table | Figure | Band) -> float:
        before = block.before if isinstance(block, Band) else block.form.before if block.form else 0
        return round(before * self.side * self.squeeze)

    def cells(self, band: Band) -> Iterator[tuple["_Setting", Sequence[Block]]]:
        """Each cell of a band, from the left: the setting for its width, and its blocks."""
        sheet, left = self.sheet, self.sheet.margins[0]
        for share, blocks in band.cells(left / self.side, (left + sheet.measure) / self.side):
            margins = (PADDING, sheet.margins[1], PADDING, sheet.margins[3])
            cell = replace(sheet, width=max(share * sheet.measure, 3 * PADDING), margins=margins)
            yield replace(self, sheet=cell), blocks

    def _text_height(self, paragraph: Paragraph) -> float:
        look = self.look(paragraph, self.styles[style_of(paragraph)])
        hang = (
            (paragraph.style is Style.ITEM)
            * (paragraph.depth + 1)
            * HANGING
            * self.styles["Normal"].size
        )
        return look.before + look.pitch * _lines(paragraph, look, self.sheet.measure - hang)

    def _table_height(self, table: Table) -> float:
        usual = self.styles["Verse" if table.verse else "Table Text"]
        rows = [max(height, usual.pitch) for height in self.row_heights(table)]
        for cell in sorted(table.cells, key=lambda cell: cell.row_span):
            look = self.cell_look(table, usual, cell)
            height = look.pitch * _lines(cell.paragraph, look, self._cell_width(table, cell))
            rows[cell.row] += max(height - sum(rows[cell.row :][: cell.row_span]), 0)
        return self.gap(table) + sum(rows) + len(rows) / 2 + 2

    def _height(self, block: Block | Band) -> float:
        if isinstance(block, Band):
            heights = (sum(map(cell._height, blocks)) for cell, blocks in self.cells(block))
            return self.gap(block) + max(heights)
        notes = [Paragraph([f"00 {note.text}"], Style.NOTE) for note in notes_of(block)]
        height = sum(map(self._text_height, notes))
        if isinstance(block, Table):
            return height + self._table_height(block)
        if isinstance(block, Figure) and (picture := self.files(block.page, file_name(block))):
            height += (
                self.gap(block) + self.picture_size(block, picture)[1] + self.styles["Figure"].size
            )
        return height + sum(map(self._text_height, paragraphs_of(block)))

    def _edge_height(self, start: PageStart, at_foot: bool) -> float:
        look, height = self.styles["Header"], self.sheet.edge
        items = [running for running in start.running if running.at_foot == at_foot]
        for block in (row[0].block for row in rows_of(items, self.sheet.measure / look.size)):
            if isinstance(block, Paragraph):
                height += look.pitch * _lines(block, look, self.sheet.measure)
            elif picture := self.files(block.page, file_name(block)):
                height += banner_size(block, picture, self.sheet, self.measures.size * self.scale)[
                    1
                ]
        return max(height, self.sheet.margins[3 if at_foot else 1])

    def fits(self, start: PageStart, blocks: Sequence[Block | Band]) -> bool:
        room = self.sheet.height - self._edge_height(start, False) - self._edge_height(start, True)
        noted = any(notes_of(part) for block in blocks for part in parts_of(block))
        rule = 2 * self.styles["Normal"].pitch * noted
        return rule + sum(map(self._height, blocks)) < 0.98 * room


def _setting(flow: Flow, start: PageStart | None, files: Files, ems: float) -> _Setting:
    measures, pixels = flow.style.measures, (start and start.size) or (210, 297)
    side = sheet_side(max(pixels), start.dpi if start else None, measures.size * ems)
    across, down = (side * length / max(pixels) for length in pixels)
    wide = max(across, _NARROWEST)
    tall = max(down, _FLATTEST * wide)
    left, top, right, bottom = (side * share for share in measures.margins)
    if flow.style.pages > 1:  # the inner and the outer margin change sides
        left = right = (left + right) / 2
    least, most = _MARGINS
    margins = tuple(
        min(max(margin, least * min(wide, tall)), most * whole)
        for margin, whole in zip(
            (left, top, right, min(bottom, top + least * tall)), (wide, tall) * 2, strict=True
        )
    )
    sheet = Sheet(wide, tall, margins, min(margins[1], margins[3]) / 2)
    return _Setting(measures, ems, side, sheet, files)


def _in_line(writer: Writer, setting: _Setting, node: Node, figure: Figure) -> None:
    fetch = partial(setting.files, figure.page, name := file_name(figure))
    if picture := fetch():
        size = setting.picture_size(figure, picture)
        run = next(writer.picture(node, name, fetch, size, figure.kind).iterancestors(named("r")))
        run.insert(0, letters := child(run, "rPr"))
        child(letters, "position", -round(2 * _BELOW_BASELINE * size[1]))


def _ends_in_table(parent: Node) -> bool:
    return len(parent) > 0 and parent[-1].tag == named("tbl")


def _space_for_table(writer: Writer, gap: float) -> None:
    if _ends_in_table(writer.body):
        writer.spacer(gap)
    else:
        writer.space_after(gap)


def _write(writer: Writer, setting: _Setting, block: Block | Band, parent: Node) -> None:
    """Adds the block to `parent`, which is the body or a band's cell."""
    writer.place_figure = partial(_in_line, writer, setting)
    match block:
        case Paragraph():
            look = setting.look(block, writer.looks[style_of(block)])
            keep = block.style is Style.CAPTION and not _ends_in_table(parent)
            writer.paragraph(parent, block, look=look, keep=keep)
        case Table():
            usual = writer.looks["Verse" if block.verse else "Table Text"]
            _space_for_table(writer, setting.gap(block))
            look_of = partial(setting.cell_look, block, usual)
            writer.table(block, setting.table_width(block), look_of, setting.row_heights(block))
        case Band():
            _space_for_table(writer, setting.gap(block))
            cells = list(setting.cells(block))
            nodes = writer.band([cell.sheet.width for cell, _ in cells])
            for node, (cell, blocks) in zip(nodes, cells, strict=True):
                for part in blocks:
                    _write(writer, cell, part, node)
                if node[-1].tag != named("p"):  # its picture is missing, and Word needs a paragraph
                    writer.open(node, Paragraph([]))
        case Figure():
            fetch = partial(setting.files, block.page, name := file_name(block))
            if picture := fetch():
                look = setting.figure_look(block, writer.looks["Figure"])
                holder = Paragraph([], left_to_right=writer.left_to_right)
                node = writer.open(parent, holder, "Figure", look, bool(block.caption))
                size = setting.picture_size(block, picture)
                writer.picture(node, name, fetch, size, block.labels or block.kind)
            elif block.labels:
                writer.paragraph(parent, Paragraph([block.labels]))
            if block.caption:
                _write(writer, setting, block.caption, parent)
        case Missing():
            writer.paragraph(
                parent, Paragraph([marked(block.text, Emphasis.BOLD)], left_to_right=True)
            )


def flowing(flow: Flow, about: About, files: Files) -> Writer:
    setting_of = partial(_setting, flow, files=files, ems=em(flow.style.measures))
    starts = (b for b in flow.blocks(True) if isinstance(b, PageStart) and b.size)
    setting = setting_of(first := next(starts, None))
    blocks: Iterable[Block | Band] = with_bands(flow)
    if first and flow.style.pages == 1:
        held = blocks = list(blocks)
        smaller = (replace(setting, shrink=a, squeeze=b) for a, b in _SHRINKS)
        setting = next((own for own in smaller if own.fits(first, held)), setting)
    writer = Writer(flow.language, about, setting.styles, flow.language == "eng")
    sections = Sections(writer, files, setting.sheet, setting.measures.size * setting.scale)
    for block in blocks:
        _write(writer, setting, block, writer.body)
        texts = [text for part in parts_of(block) for text in paragraphs_of(part)]
        within = [p for text in texts for p in text.content if isinstance(p, PageStart)]
        for start in [block] if isinstance(block, PageStart) else within:
            if start.size and not setting.sheet.is_like((other := setting_of(start)).sheet):
                setting = other
            sections.turn(start, setting.sheet, between_blocks=start is block)
            writer.starts += [start] * (start is block)
    sections.close()
    return writer

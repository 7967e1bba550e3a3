"""A page for a page: each block, table and picture where the scan has it. Lengths are in points.

A block is a frame of whole paragraphs. Its lines end where the printer's did, and each is stretched
to its printed length, which also stands in for justifying.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from lxml import etree

from persian_ocr.document.flow import Flow
from persian_ocr.document.forms import FLUSH, alignment, margins, pitch, row_boxes
from persian_ocr.document.inline import content
from persian_ocr.document.insets import is_typed_over
from persian_ocr.document.measure import level_box, runs_left_to_right, type_size
from persian_ocr.document.model import (
    Align,
    Cell,
    Emphasis,
    Figure,
    Inline,
    Missing,
    PageStart,
    Paragraph,
    Table,
    is_bold,
    marked,
)
from persian_ocr.document.page_blocks import is_shown, labels_of, rows_of, table_of
from persian_ocr.document.paper import Paper, backdrops
from persian_ocr.page import Kind, Line, Page, Region, Role
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.quantiles import median
from persian_ocr.write.figures import About, Files, file_name
from persian_ocr.write.tree import Node
from persian_ocr.write.word.erasing import erased, is_dark_under
from persian_ocr.write.word.font import width
from persian_ocr.write.word.look import Look, em, sheet_side
from persian_ocr.write.word.markup import child, named
from persian_ocr.write.word.sections import Sheet, end_section
from persian_ocr.write.word.template import TIGHTEST, half_points, style_looks
from persian_ocr.write.word.writer import PADDING, Writer

_STYLES = {Role.CAPTION: "Caption", Role.FOOTNOTE: "footnote text", Role.VERSE: "Verse"}
_GAP = 1.6  # type sizes between two words: wider, and a tab holds the second in its place
_FULL = 0.95  # the share of a width that is used, as our metrics differ a little from Word's
_SIZES = (0.55, 1.1)  # the range of a font size, as shares of what the print's height suggests
_STRETCH = (85, 125)  # percent: further, and the letters look wrong
_SPARE = 0.12  # share of a frame's width that is added, so that no line wraps
_THIN = 0.5  # type sizes: a rule that is thicker runs on the slant, and is left out
_SMALLEST_SHEET = 36
_BESIDE = 26  # with less room left beside it, LibreOffice does not let a table float
_NOTICE = Sheet(595, 842, (72,) * 4)  # A4, for a page that could not be read
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"


def _pieces(row: Sequence[Line], orientation: float) -> list[Line]:
    """Its lines, cut at wide gaps."""
    pieces = []
    for line in row:
        boxes = [level_box(word.outline, orientation) for word in line.words]
        wide = _GAP * type_size([line])
        cuts = [
            n
            for n in range(1, len(boxes))
            if -Box.union(boxes[:n]).x_overlap(Box.union(boxes[n:])) > wide
        ]
        pieces += [replace(line, words=line.words[a:b]) for a, b in pairwise([0, *cuts, None])]
    return pieces


def _box(line: Line, orientation: float) -> Box:
    return Box.union(level_box(word.outline, orientation) for word in line.words)


def _words(line: Line, orientation: float) -> list[Inline]:
    return content([replace(line, blanks=())], orientation, {})


def _ems(parts: Sequence[Inline], bold: bool) -> float:
    return sum(width(p, bold or is_bold(p)) for p in parts if isinstance(p, str)) or 0.1


def _float(inline: Node, left: float, top: float) -> None:
    """Moves a picture out of its line, to a place on the sheet behind the text."""

    def drawn(parent: Node, tag: str, **attributes: str) -> Node:
        return etree.SubElement(parent, f"{{{_DRAWING}}}{tag}", attributes)

    parent = next(inline.iterancestors())
    flags = {"simplePos": "0", "relativeHeight": "1", "behindDoc": "1", "locked": "0"}
    anchor = drawn(parent, "anchor", **flags, layoutInCell="1", allowOverlap="1")
    drawn(anchor, "simplePos", x="0", y="0")
    for tag, offset in (("positionH", left), ("positionV", top)):
        drawn(drawn(anchor, tag, relativeFrom="page"), "posOffset").text = str(
            round(12700 * offset)
        )
    extent, *rest = inline
    anchor.append(extent)
    drawn(anchor, "wrapNone")
    anchor.extend(rest)
    parent.remove(inline)


@dataclass(frozen=True)
class _Placing:
    """Writes one page."""

    writer: Writer
    paper: Paper
    scale: float  # points to a pixel
    em: float

    @property
    def sheet(self) -> Sheet:
        sides = (self.paper.width, self.paper.height)
        across, down = (max(self.scale * side, _SMALLEST_SHEET) for side in sides)
        return Sheet(across, down)

    def _size(self, lines: Sequence[Line], orientation: float, bold: bool) -> float:
        """The font size at which the lines are about as long as in the print."""
        usual = self.scale * self.em * type_size(lines)
        spare = type_size(lines) / 2  # a short line may stick out a little
        fitting = [
            self.scale
            * (_box(line, orientation).width + spare * (len(line.text) < 12))
            / _ems(_words(line, orientation), bold)
            for line in lines
        ]
        size = min(median(fitting), 99 * min(fitting) / _STRETCH[0])
        return half_points(min(max(size, _SIZES[0] * usual), _SIZES[1] * usual))

    def _stretch(self, lines: Iterable[Line], orientation: float, look: Look) -> tuple[int, ...]:
        """The character scaling, in percent, that makes each line as long as in the print."""
        lengths = [
            (
                self.scale * _box(line, orientation).width,
                look.size * _ems(_words(line, orientation), look.bold),
            )
            for line in lines
        ]
        return tuple(
            min(max(int(99 * printed / own), _STRETCH[0]), _STRETCH[1]) for printed, own in lengths
        )

    def _paragraphs(
        self, region: Region, rows: list[list[Line]], frame: Box, look: Look, left_to_right: bool
    ) -> Iterator[tuple[Paragraph, Look]]:
        """One, unless the rows start at different places or have gaps: then one for each row."""
        turn, size = region.orientation, type_size(region.lines)
        boxes = [Box.union(_box(line, turn) for line in row) for row in rows]
        starts = [self.scale * n for n in margins(boxes, frame, left_to_right)[0]]
        flush = max(starts[1:], default=0) - min(starts[1:], default=0) < FLUSH * size * self.scale
        if all(len(row) == 1 for row in rows) and (flush or look.align is not Align.START):
            parts = [part for [line] in rows for part in ("\n", *_words(line, turn))][1:]
            if look.align is Align.START:
                start = min(starts[1:] or starts)
                look = replace(look, start=start, first=starts[0] - start)
            stretch = self._stretch((line for [line] in rows), turn, look)
            yield Paragraph(parts, left_to_right=left_to_right), replace(look, stretch=stretch)
            return
        for row in rows:
            places = margins([_box(line, turn) for line in row], frame, left_to_right)[0]
            ordered = sorted(zip(places, row, strict=True), key=lambda pair: pair[0])
            leader = "dot" if any(line.blanks for line in row) else None
            tabs = tuple((Align.START, self.scale * place, leader) for place, _ in ordered[1:])
            parts = [part for _, line in ordered for part in ("\t", *_words(line, turn))][1:]
            own = replace(look, align=Align.START, start=self.scale * ordered[0][0], tabs=tabs)
            stretch = self._stretch((line for _, line in ordered), turn, look)
            yield Paragraph(parts, left_to_right=left_to_right), replace(own, stretch=stretch)

    def _roomy(
        self, frame: Box, across: int, size: float, align: Align, left_to_right: bool
    ) -> Box:
        """Widens a frame at its free ends, within the sheet.

        `across` is its offset on the sheet.
        """
        room = (frame.left + across, self.paper.width - frame.right - across)
        left, right = (max(min(round(_SPARE * frame.width + size), n), 0) for n in room)
        if align is Align.CENTRE:
            left = right = min(left, right)
        elif (align is Align.START) == left_to_right:
            left = 0
        else:
            right = 0
        return Box(frame.left - left, frame.top, frame.right + right, frame.bottom)

    def text(self, region: Region, style: str, white: bool) -> None:
        lines, turn = [line for line in region.lines if line.words], region.orientation
        rows = [_pieces(row, turn) for row in rows_of(lines)]
        left_to_right, usual = runs_left_to_right(lines), self.writer.looks[style]
        boxes, own = row_boxes(lines, turn), level_box(region.outline, turn)
        frame = Box.union(_box(line, turn) for line in lines)
        size = self._size([line for row in rows for line in row], turn, usual.bold)
        step = self.scale * (boxes[-1].centre[1] - boxes[0].centre[1]) / max(len(boxes) - 1, 1)
        step = max(step, size) if pitch(boxes) else TIGHTEST * size
        align = alignment(boxes, type_size(lines), left_to_right) or Align.CENTRE
        if any(len(row) > 1 for row in rows) or align is Align.JUSTIFY:
            align = Align.START
        home = self.paper.box(region)
        across = home.left - own.left
        frame = self._roomy(frame, across, type_size(lines), align, left_to_right)
        top = self.scale * (boxes[0].centre[1] + home.top - own.top) - step / 2
        place = (self.scale * (frame.left + across), top, self.scale * frame.width)
        if self.paper.quarter_turns(region) % 2:  # it is set upright, from where it began
            place = (
                min(self.scale * home.left, self.sheet.width - place[2]),
                self.scale * home.top,
                place[2],
            )
        look = Look(align, size, step, bold=usual.bold, white=white, frame=place)
        for paragraph, own_look in self._paragraphs(region, rows, frame, look, left_to_right):
            self.writer.paragraph(self.writer.body, paragraph, style, own_look)

    def _cell_look(self, table: Table, across: float, heights: list[float], cell: Cell) -> Look:
        usual, form = self.writer.looks["Table Text"], cell.paragraph.form
        depth = sum(heights[cell.row :][: cell.row_span])
        if not form:
            return replace(usual, pitch=max(min(usual.pitch, heights[cell.row]), 1))
        room = across * sum(table.widths[cell.column :][: cell.column_span]) - 2 * PADDING
        rows = cell.paragraph.text.split("\n")
        bold = any(is_bold(part) for part in cell.paragraph.content)
        printed = self.scale * self.paper.side * self.em * form.size
        fitting = _FULL * room / max(0.1, *(width(row, bold) for row in rows))
        size = half_points(max(min(printed, fitting), _SIZES[0] * printed))
        step = self.scale * self.paper.side * form.pitch or TIGHTEST * size
        return Look(form.align, size, max(min(step, depth / len(rows)), 1))

    def table(self, region: Region) -> None:
        table, home = table_of(region, {}, self.paper, keep_lines=True), self.paper.box(region)
        whole = level_box(region.outline, region.orientation)
        depths: list[list[float]] = [[] for _ in range(table.shape[0])]
        for cell in region.cells:
            depth = level_box(cell.outline, region.orientation).height / cell.row_span
            for row in depths[cell.row :][: cell.row_span]:
                row.append(depth)
        shares = [max(median(row or [1]), 1) for row in depths]
        rule = 0.5
        heights = [max(self.scale * whole.height * n / sum(shares) - rule, 1) for n in shares]
        across = min(self.scale * whole.width, max(self.sheet.width - _BESIDE, 1))
        place = (min(self.scale * home.left, self.sheet.width - across), self.scale * home.top)
        self.writer.spacer()  # or LibreOffice hangs the frames before it on its first cell
        self.writer.table(
            table, across, partial(self._cell_look, table, across, heights), heights, place
        )
        self.writer.spacer()

    def rule(self, region: Region) -> None:
        """Draws a rule as the border of an empty frame."""
        box = self.paper.box(region)
        flat = box.width > box.height
        place = (self.scale * box.left, self.scale * box.top, max(self.scale * box.width, 1))
        look = Look(Align.START, 1, 1 if flat else max(self.scale * box.height - 2, 1), frame=place)
        node = self.writer.open(self.writer.body, Paragraph([], left_to_right=True), "Normal", look)
        next(node.iter(named("framePr"))).addnext(borders := child(node[0], "pBdr"))
        child(borders, "top" if flat else "left", "single", sz=4, space=0, color="auto")


def _page(writer: Writer, flow: Flow, page: Page, placing: _Placing, files: Files) -> None:
    paper, body, ground = placing.paper, flow.style.body_size(page), backdrops(page)
    labels = labels_of(page, body)
    in_pictures = [region for held in labels.values() for region in held]
    texts = [region for region in page.regions if region.text and region not in in_pictures]
    holder, white = writer.spacer(), list[Region]()
    for number, region in enumerate(page.regions, 1):
        box = paper.box(region)
        thin = region.kind is Kind.RULE and min(box.width, box.height) < _THIN * body
        # An underline would not meet its words, which are set anew.
        if thin and not any(region.box.share_in(line.box) > 0.5 for line in page.lines):
            placing.rule(region)
        name = file_name(Figure(page.name, number, region.kind, 0))
        if not is_shown(region, body) or region in ground or is_typed_over(region, page):
            continue
        if not (picture := files(page.name, name)):
            texts += labels.get(number, [])
            continue
        over = [text for text in texts if text.box.share_in(region.box) > 0]
        white += [text for text in over if is_dark_under(picture, region, text)]
        own = level_box(region.outline, region.orientation)
        words = " ".join(word for label in labels.get(number, ()) for word in label.text.split())
        fetch = partial(erased, partial(files, page.name, name), region, over)
        size = (placing.scale * own.width, placing.scale * own.height)
        inline = writer.picture(holder, name, fetch, size, words or region.kind)
        _float(inline, placing.scale * box.left, placing.scale * box.top)
    for region in texts:
        if region.cells:
            placing.table(region)
        elif region.role is Role.HEADING:
            placing.text(region, f"Heading {flow.style.level(region, page)}", region in white)
        else:
            placing.text(
                region, _STYLES.get(region.role or Role.PARAGRAPH, "Body Text"), region in white
            )


def placed(flow: Flow, about: About, files: Files) -> Writer:
    measures = flow.style.measures
    ems, sheet = em(measures), None
    first = next((page for _, page in flow.leaves() if page), None)

    def side(page: Page) -> float:
        return sheet_side(max(page.width, page.height), page.dpi, measures.size * ems)

    body = measures.size * ems * side(first) if first else 12
    # In a right-to-left section, LibreOffice measures places from the right and Word from the left.
    writer = Writer(flow.language, about, style_looks(body, TIGHTEST), left_to_right=True)
    for number, page in flow.leaves():
        if sheet:
            end_section(writer, sheet, last=False)
        writer.starts.append(PageStart(number, ""))
        if page:
            paper = Paper.of(page)
            placing = _Placing(writer, paper, side(page) / paper.side, ems)
            _page(writer, flow, page, placing, files)
            sheet = placing.sheet
        else:
            sheet = _NOTICE
            writer.paragraph(
                writer.body,
                Paragraph([marked(Missing(number).text, Emphasis.BOLD)], left_to_right=True),
            )
    end_section(writer, sheet or _NOTICE, last=True)
    return writer

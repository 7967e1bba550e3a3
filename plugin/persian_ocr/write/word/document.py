"""Blocks as Word's paragraphs, lists, tables, pictures and footnotes."""

import io
import shutil
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from itertools import count
from typing import Any, BinaryIO
from zipfile import ZipFile

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.shape import CT_Inline
from docx.shared import Emu, Pt
from lxml import etree
from PIL import Image

from persian_ocr.document.flow import Flow
from persian_ocr.document.model import (
    Block,
    Bold,
    Cell,
    Figure,
    Missing,
    Note,
    PageStart,
    Paragraph,
    Style,
    Table,
)
from persian_ocr.errors import in_temporary_folder
from persian_ocr.text.direction import stretches
from persian_ocr.write.figures import About, Files, file_name
from persian_ocr.write.tree import Node, printable
from persian_ocr.write.word.markup import NAMESPACE, child, named, text
from persian_ocr.write.word.template import BODY, DEPTH, MEASURE, empty_document
from persian_ocr.write.zipped import member

_STYLES = {
    Style.BODY: "BodyText",
    Style.CAPTION: "Caption",
    Style.NOTE: "footnotetext",
    Style.ENTRY: "Normal",
}
_HANGING = 480  # twentieths of a point, for an item's marker


class _Fetched(Part):
    """A part whose bytes are fetched only as it is saved, so that pictures are never all in memory."""

    def __init__(self, name: str, kind: str, fetch: Callable[[], bytes | None]) -> None:
        super().__init__(PackURI(f"/word/{name}"), kind)
        self._fetch = fetch

    @property
    def blob(self) -> bytes:
        return self._fetch() or b""


class _Writer:
    def __init__(self, language: str, about: About, files: Files) -> None:
        self.document: Any = empty_document(language, about)
        self._files, self._ids, self._english = files, count(1000), language == "eng"
        self._body: Node = self.document.element.body
        self._section = self._body[-1]
        self._starts: list[PageStart] = []
        self._lists: dict[
            tuple[str, int], tuple[int, int | None]
        ] = {}  # by pattern and depth: its id and last number
        self._notes = etree.fromstring(f'<w:footnotes xmlns:w="{NAMESPACE}"/>')
        for number, kind in enumerate(("separator", "continuationSeparator"), -1):
            child(
                child(child(child(self._notes, "footnote", type=kind, id=number), "p"), "r"), kind
            )
        notes = _Fetched("footnotes.xml", CONTENT_TYPE.WML_FOOTNOTES, self._serialised_notes)
        self.document.part.relate_to(notes, RELATIONSHIP_TYPE.FOOTNOTES)

    def _serialised_notes(self) -> bytes:
        return etree.tostring(self._notes, xml_declaration=True, encoding="UTF-8", standalone=True)

    def _numbering(self, item: Paragraph) -> int:
        """An item joins the last list of its kind, if its number is the next there."""
        digits, number = "".join(filter(str.isdecimal, item.marker)), item.number
        # Word cannot count in Persian's letters, so such a marker is its item's own bullet.
        pattern = (
            item.marker.replace(digits, f"%{item.depth + 1}") if number else item.marker or "•"
        )
        name, last = self._lists.get((pattern, item.depth), (0, None))
        if not name or (number is not None and number - 1 != last):
            name, numbering = next(self._ids), self.document.part.numbering_part.element
            numbering.insert(0, abstract := child(numbering, "abstractNum", abstractNumId=name))
            for depth in range(item.depth + 1):
                child(level := child(abstract, "lvl", ilvl=depth), "start", number or 0)
                child(level, "numFmt", "decimal" if number else "bullet")
                child(level, "lvlText", pattern if depth == item.depth else "")
                child(child(level, "pPr"), "ind", left=_HANGING * (depth + 1), hanging=_HANGING)
                child(child(level, "rPr"), "rtl", int(not item.left_to_right))
            child(child(numbering, "num", numId=name), "abstractNumId", name)
        self._lists[pattern, item.depth] = name, number
        return name

    def _bookmark(self, node: Node, start: PageStart) -> None:
        child(node, "bookmarkStart", id=start.number, name=f"page_{start.number}")
        child(node, "bookmarkEnd", id=start.number)

    def _mark(self, node: Node, tag: str, number: int | None = None) -> None:
        child(child(run := child(node, "r"), "rPr"), "rStyle", "footnotereference")
        child(run, tag, id=number)

    def _footnote(self, node: Node, note: Note) -> None:
        number = len(self._notes) - 1
        self._mark(node, "footnoteReference", number)
        paragraph = Paragraph([" " + note.text], Style.NOTE, note.left_to_right)
        opened = self._open(child(self._notes, "footnote", id=number), paragraph)
        self._mark(opened, "footnoteRef")
        self._fill(opened, paragraph)

    def _open(
        self, parent: Node, paragraph: Paragraph, style: str = "", keep: bool = False
    ) -> Node:
        """An empty paragraph with that one's properties. `keep` holds it to the next."""
        properties = child(node := child(parent, "p"), "pPr")
        if paragraph.style is Style.ITEM:
            style = "ListBullet" if paragraph.number is None else "ListNumber"
        child(
            properties, "pStyle", style or _STYLES.get(paragraph.style, f"Heading{paragraph.level}")
        )
        if keep:
            child(properties, "keepNext")
        if paragraph.style is Style.ITEM:
            child(listing := child(properties, "numPr"), "ilvl", paragraph.depth)
            child(listing, "numId", self._numbering(paragraph))
        if paragraph.style is Style.ENTRY and paragraph.content.count("\t") == 1:
            child(child(properties, "tabs"), "tab", "right", leader="dot", pos=MEASURE.twips)
        child(properties, "bidi", 0 if paragraph.left_to_right else None)
        while self._starts:
            self._bookmark(node, self._starts.pop(0))
        return node

    def _fill(self, node: Node, paragraph: Paragraph) -> None:
        for part in paragraph.content:
            if isinstance(part, PageStart):
                self._bookmark(node, part)
            elif isinstance(part, Note):
                self._footnote(node, part)
            else:
                for words, left_to_right in stretches(part, paragraph.left_to_right):
                    run = child(node, "r")
                    tags = ["b", "bCs"] * isinstance(part, Bold) + ["rtl"] * (not left_to_right)
                    letters = child(run, "rPr") if tags else run
                    for tag in tags:
                        child(letters, tag)
                    text(run, words)

    def _paragraph(
        self, parent: Node, paragraph: Paragraph, style: str = "", keep: bool = False
    ) -> None:
        self._fill(self._open(parent, paragraph, style, keep), paragraph)

    def _cell(self, row: Node, table: Table, cell: Cell, first: bool, widths: list[int]) -> None:
        properties = child(node := child(row, "tc"), "tcPr")
        child(properties, "tcW", w=sum(widths[cell.column :][: cell.column_span]), type="dxa")
        if cell.column_span > 1:
            child(properties, "gridSpan", cell.column_span)
        if cell.row_span > 1:
            child(properties, "vMerge", "restart" if first else None)
        child(properties, "vAlign", "center")
        self._paragraph(
            node,
            cell.paragraph if first else Paragraph([]),
            "Verse" if table.verse else "TableText",
        )

    def _table(self, table: Table) -> None:
        properties = child(node := child(self._body, "tbl"), "tblPr")
        if not table.verse:
            child(properties, "tblStyle", "TableGrid")
        if not table.left_to_right:
            child(properties, "bidiVisual")
        child(properties, "tblW", w=MEASURE.twips, type="dxa")
        grid, widths = (
            child(node, "tblGrid"),
            [round(MEASURE.twips * share) for share in table.widths],
        )
        for width in widths:
            child(grid, "gridCol", w=width)
        covering = {(c.row + n, c.column): c for c in table.cells for n in range(c.row_span)}
        for number in range(table.shape[0]):
            row, column = child(node, "tr"), 0
            if number < table.head_rows:
                child(child(row, "trPr"), "tblHeader")
            while column < len(widths):
                cell = covering.get((number, column)) or Cell(number, column, Paragraph([]))
                self._cell(row, table, cell, cell.row == number, widths)
                column += cell.column_span

    def _figure(self, figure: Figure) -> None:
        name = file_name(figure)
        if data := self._files(figure.page, name):
            with Image.open(io.BytesIO(data)) as image:
                kind, shape = image.get_format_mimetype() or "", image.height / image.width
            width = min(Pt(BODY * figure.width), MEASURE, DEPTH / shape)
            part = _Fetched(f"media/{name}", kind, partial(self._files, figure.page, name))
            link = self.document.part.rels.add_relationship(
                RELATIONSHIP_TYPE.IMAGE, part, f"rId{next(self._ids)}"
            )
            inline = CT_Inline.new_pic_inline(
                next(self._ids), link.rId, name, Emu(int(width)), Emu(max(int(width * shape), 1))
            )
            inline.docPr.set("descr", printable(figure.labels) or figure.kind)
            node = self._open(
                self._body,
                Paragraph([], left_to_right=self._english),
                "Figure",
                bool(figure.caption),
            )
            child(child(node, "r"), "drawing").append(inline)
        if figure.caption:
            self._paragraph(self._body, figure.caption)

    def take(self, block: Block) -> None:
        after_table = self._body[-1].tag == named("tbl")
        match block:
            case PageStart():
                self._starts.append(block)
            case Paragraph():
                self._paragraph(
                    self._body, block, keep=block.style is Style.CAPTION and not after_table
                )
            case Table():
                if after_table:  # or Word would make one of the two
                    self._paragraph(self._body, Paragraph([]))
                self._table(block)
            case Figure():
                self._figure(block)
            case Missing():
                self._paragraph(
                    self._body, Paragraph([block.text], left_to_right=True), "IntenseQuote"
                )

    def save(self, file: BinaryIO) -> None:
        if self._starts or self._body[-1].tag != named("p"):
            self._paragraph(self._body, Paragraph([]))
        self._body.append(self._section)
        with ExitStack() as closing:
            with in_temporary_folder():
                self.document.save(
                    dated := closing.enter_context(tempfile.TemporaryFile(buffering=0))
                )
            with ZipFile(dated) as source, ZipFile(file, "w") as target:
                for name in source.namelist():
                    with source.open(name) as old, target.open(member(name), "w") as new:
                        shutil.copyfileobj(old, new)


def write_docx(file: BinaryIO, flow: Flow, about: About, files: Files) -> None:
    writer = _Writer(flow.language, about, files)
    for block in flow:
        writer.take(block)
    writer.save(file)

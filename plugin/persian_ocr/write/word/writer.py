"""Word's paragraphs, lists, tables, pictures and footnotes. Lengths are in points."""

import io
import re
import shutil
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import count
from typing import Any, BinaryIO
from zipfile import ZipFile

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml.shape import CT_Inline
from docx.shared import Pt
from lxml import etree
from PIL import Image

from persian_ocr.document.model import (
    PLAIN,
    Cell,
    Emphasis,
    Figure,
    Note,
    PageStart,
    Paragraph,
    Style,
    Table,
    emphasis_of,
)
from persian_ocr.errors import in_temporary_folder
from persian_ocr.text.direction import stretches
from persian_ocr.write.figures import About
from persian_ocr.write.tree import Node, printable
from persian_ocr.write.word.look import SIDES, Look, set_size, set_spacing
from persian_ocr.write.word.markup import NAMESPACE, Fetched, child, named, text, twips
from persian_ocr.write.word.template import empty_document
from persian_ocr.write.zipped import member

_STYLES = {
    Style.BODY: "Body Text",
    Style.CAPTION: "Caption",
    Style.NOTE: "footnote text",
    Style.ENTRY: "Normal",
    Style.CODE: "Code",
}
HANGING = 1.8  # type sizes, for an item's marker
PADDING = 2  # on each side of a cell


def style_of(paragraph: Paragraph) -> str:
    if paragraph.style is Style.ITEM:
        return "List Bullet" if paragraph.number is None else "List Number"
    return _STYLES.get(paragraph.style, f"Heading {paragraph.level}")


def shape_of(picture: bytes) -> float:
    """Its height over its width."""
    with Image.open(io.BytesIO(picture)) as image:
        return image.height / image.width


class Writer:
    def __init__(
        self, language: str, about: About, looks: dict[str, Look], left_to_right: bool
    ) -> None:
        """`left_to_right` is the direction of its sections."""
        self.document: Any = empty_document(language, about, looks)
        self.looks, self.left_to_right, self._ids = looks, left_to_right, count(1000)
        self.body: Node = self.document.element.body
        self.starts: list[PageStart] = []  # their bookmarks go into the next paragraph
        self.place_figure: Callable[[Node, Figure], None] | None = None  # one within a line
        # By pattern and depth: its id and last number.
        self._lists: dict[tuple[str, int], tuple[int, int | None]] = {}
        self._pictures: dict[str, Part] = {}
        self._notes = etree.fromstring(f'<w:footnotes xmlns:w="{NAMESPACE}"/>')
        for number, kind in enumerate(("separator", "continuationSeparator"), -1):
            child(
                child(child(child(self._notes, "footnote", type=kind, id=number), "p"), "r"), kind
            )
        notes = Fetched.of_tree("footnotes.xml", CONTENT_TYPE.WML_FOOTNOTES, self._notes)
        self.document.part.relate_to(notes, RELATIONSHIP_TYPE.FOOTNOTES)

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
            hang = twips(HANGING * self.looks["Normal"].size)
            for depth in range(item.depth + 1):
                child(level := child(abstract, "lvl", ilvl=depth), "start", number or 0)
                child(level, "numFmt", "decimal" if number else "bullet")
                child(level, "lvlText", pattern if depth == item.depth else "")
                child(child(level, "pPr"), "ind", left=hang * (depth + 1), hanging=hang)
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
        opened = self.open(child(self._notes, "footnote", id=number), paragraph)
        self._mark(opened, "footnoteRef")
        self.fill(opened, paragraph)

    def open(
        self,
        parent: Node,
        paragraph: Paragraph,
        style: str = "",
        look: Look | None = None,
        keep: bool = False,
    ) -> Node:
        """Adds an empty paragraph with the properties of `paragraph`.

        `keep` keeps it with the next.
        """
        style = style or style_of(paragraph)
        look = look or self.looks[style]
        properties = child(node := child(parent, "p"), "pPr")
        child(properties, "pStyle", style.replace(" ", ""))
        if keep:
            child(properties, "keepNext")
        if look.frame:
            x, y, width = map(twips, look.frame)
            anchors = {"wrap": "around", "hAnchor": "page", "vAnchor": "page"}
            child(properties, "framePr", w=width, x=max(x, 1), y=max(y, 1), **anchors)
        if paragraph.style is Style.ITEM:
            child(listing := child(properties, "numPr"), "ilvl", paragraph.depth)
            child(listing, "numId", self._numbering(paragraph))
        if look.tabs:
            stops = child(properties, "tabs")
            for align, place, leader in look.tabs:
                child(stops, "tab", SIDES[align], leader=leader, pos=twips(place))
        child(properties, "bidi", 0 if paragraph.left_to_right else None)
        set_spacing(properties, look, self.looks[style], grows=bool(paragraph.figures))
        while self.starts:
            self._bookmark(node, self.starts.pop(0))
        return node

    def run(
        self, node: Node, left_to_right: bool, emphasis: Emphasis = PLAIN, look: Look | None = None
    ) -> Node:
        """Adds an empty run. `look` is given where its formatting differs from the style's."""
        letters = child(run := child(node, "r"), "rPr")
        for tag in ("b", "bCs") * (Emphasis.BOLD in emphasis) + ("i", "iCs") * (
            Emphasis.ITALIC in emphasis
        ):
            child(letters, tag)
        if look and look.white:
            child(letters, "color", "FFFFFF")
        if look and look.stretch and look.stretch[0] != 100:
            child(letters, "w", look.stretch[0])
        if look:
            set_size(letters, look.size)
        if Emphasis.UNDERLINED in emphasis:
            child(letters, "u", "single")
        if not left_to_right:
            child(letters, "rtl")
        return run

    def fill(self, node: Node, paragraph: Paragraph, look: Look | None = None) -> None:
        for part in paragraph.content:
            if isinstance(part, PageStart):
                self._bookmark(node, part)
            elif isinstance(part, Note):
                self._footnote(node, part)
            elif isinstance(part, Figure):
                assert self.place_figure
                self.place_figure(node, part)
            else:
                for row in re.findall("[^\t\n]*[\t\n]|.+", part):
                    for words, left_to_right in stretches(row, paragraph.left_to_right):
                        text(self.run(node, left_to_right, emphasis_of(part), look), words)
                    if look and row[-1] in "\t\n":
                        look = replace(look, stretch=look.stretch[1:])

    def paragraph(
        self,
        parent: Node,
        paragraph: Paragraph,
        style: str = "",
        look: Look | None = None,
        keep: bool = False,
    ) -> Node:
        node = self.open(parent, paragraph, style, look, keep)
        usual = self.looks[style or style_of(paragraph)]
        self.fill(
            node,
            paragraph,
            look if look and (look.white or look.stretch or look.size != usual.size) else None,
        )
        return node

    def spacer(self, height: float = 0) -> Node:
        """An empty paragraph. Word wants one between two tables, and after the last."""
        look = replace(self.looks["Normal"], pitch=max(height, 1))
        return self.open(self.body, Paragraph([], left_to_right=self.left_to_right), "Normal", look)

    def space_after(self, height: float) -> None:
        """Sets the space after the last paragraph, since a table has no space above it of its own."""
        if height and len(self.body) and self.body[-1].tag == named("p"):
            properties = self.body[-1][0]
            if (spacing := properties.find(named("spacing"))) is None:
                next(properties.iter(named("bidi"))).addnext(
                    spacing := child(properties, "spacing")
                )
            spacing.set(named("after"), str(twips(height)))

    def _cell(self, row: Node, cell: Cell, first: bool, widths: list[int]) -> Node:
        properties = child(node := child(row, "tc"), "tcPr")
        child(properties, "tcW", w=sum(widths[cell.column :][: cell.column_span]), type="dxa")
        if cell.column_span > 1:
            child(properties, "gridSpan", cell.column_span)
        if cell.row_span > 1:
            child(properties, "vMerge", "restart" if first else None)
        child(properties, "vAlign", "center")
        return node

    def _open_table(
        self, widths: list[int], ruled: bool, left_to_right: bool, place: tuple[float, float] | None
    ) -> Node:
        """Adds a table with no rows. `widths` are in twips."""
        properties = child(node := child(self.body, "tbl"), "tblPr")
        if ruled:
            child(properties, "tblStyle", "TableGrid")
        if place:
            # The margin is then nil. From the page, LibreOffice floats none in the lower left quarter.
            x, y = (max(twips(n), 2) for n in place)
            child(properties, "tblpPr", vertAnchor="page", horzAnchor="margin", tblpX=x, tblpY=y)
        if not left_to_right:
            child(properties, "bidiVisual")
        child(properties, "tblW", w=sum(widths), type="dxa")
        if not place:
            child(properties, "jc", "center")
        child(properties, "tblLayout", type="fixed")
        padding = child(properties, "tblCellMar")
        for side in ("left", "right"):
            child(padding, side, w=twips(PADDING), type="dxa")
        grid = child(node, "tblGrid")
        for own in widths:
            child(grid, "gridCol", w=own)
        return node

    def band(self, widths: Sequence[float]) -> list[Node]:
        """Adds a borderless table of one row, and returns its empty cells. Both are from the left."""
        way = 1 if self.left_to_right else -1
        ordered = [twips(width) for width in widths][::way]
        row = child(self._open_table(ordered, False, self.left_to_right, None), "tr")
        cells = [child(row, "tc") for _ in ordered]
        for cell, width in zip(cells, ordered, strict=True):
            child(child(cell, "tcPr"), "tcW", w=width, type="dxa")
        return cells[::way]

    def table(
        self,
        table: Table,
        width: float,
        look_of: Callable[[Cell], Look],
        heights: Sequence[float] = (),
        place: tuple[float, float] | None = None,
    ) -> None:
        """`heights` are the least of its rows. With a `place` on the sheet, it floats there."""
        widths = [twips(width * share) for share in table.widths]
        node = self._open_table(widths, not table.verse, table.left_to_right, place)
        covering = {(c.row + n, c.column): c for c in table.cells for n in range(c.row_span)}
        for number in range(table.shape[0]):
            settings, column = child(row := child(node, "tr"), "trPr"), 0
            if heights and heights[number]:
                child(settings, "trHeight", twips(heights[number]), hRule="atLeast")
            if number < table.head_rows:
                child(settings, "tblHeader")
            while column < len(widths):
                cell = covering.get((number, column)) or Cell(number, column, Paragraph([]))
                holder = self._cell(row, cell, cell.row == number, widths)
                cell = cell if cell.row == number else replace(cell, paragraph=Paragraph([]))
                style = "Verse" if table.verse else "Table Text"
                self.paragraph(holder, cell.paragraph, style, look_of(cell))
                column += cell.column_span

    def picture(
        self,
        node: Node,
        name: str,
        fetch: Callable[[], bytes | None],
        size: tuple[float, float],
        description: str,
        part: Part | None = None,
    ) -> Node:
        """Adds an inline picture.

        `part` is the header or footer that holds it, if the body does not.
        """
        kind = "image/png" if name.endswith(".png") else "image/jpeg"
        file = self._pictures.setdefault(name, Fetched(f"media/{name}", kind, fetch))
        links = (part or self.document.part).rels
        link = links.add_relationship(RELATIONSHIP_TYPE.IMAGE, file, f"rId{next(self._ids)}")
        width, height = (Pt(max(length, 0.1)) for length in size)
        inline: Any = CT_Inline.new_pic_inline(next(self._ids), link.rId, name, width, height)
        inline.docPr.set("descr", printable(description))
        child(child(node, "r"), "drawing").append(inline)
        return inline

    def save(self, file: BinaryIO) -> None:
        with ExitStack() as closing:
            with in_temporary_folder():
                self.document.save(
                    dated := closing.enter_context(tempfile.TemporaryFile(buffering=0))
                )
            with ZipFile(dated) as source, ZipFile(file, "w") as target:
                for name in source.namelist():
                    with source.open(name) as old, target.open(member(name), "w") as new:
                        shutil.copyfileobj(old, new)

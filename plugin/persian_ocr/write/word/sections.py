"""Sections, each with its sheet and its headers and footers. Lengths are in points."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from lxml import etree
from rapidfuzz import fuzz

from persian_ocr.document.model import Align, Figure, PageStart, Paragraph, Running
from persian_ocr.write.figures import Files, file_name
from persian_ocr.write.tree import Node
from persian_ocr.write.word.font import width
from persian_ocr.write.word.markup import LINK, NAMESPACE, Fetched, child, named, text, twips
from persian_ocr.write.word.template import turn_on
from persian_ocr.write.word.writer import Writer, shape_of

_ALIKE = 80  # the least similarity, out of 100, between two readings of one running head
_SAME_SHEET = 0.15  # sheets whose sides differ by less than this share are treated as one size
_PLACES = (Align.START, Align.CENTRE, Align.END)
_TALLEST_BANNER = 0.15  # as a share of the sheet's height


@dataclass(frozen=True)
class Sheet:
    width: float
    height: float
    margins: tuple[float, ...] = (0, 0, 0, 0)  # left, top, right and bottom
    edge: float = 0  # from the sheet's top to its header, and from its foot to its footer

    @property
    def measure(self) -> float:
        return self.width - self.margins[0] - self.margins[2]

    def is_like(self, other: "Sheet") -> bool:
        return (
            max(abs(other.width / self.width - 1), abs(other.height / self.height - 1))
            < _SAME_SHEET
        )


def end_section(writer: Writer, sheet: Sheet, last: bool, new_page: bool = True) -> Node:
    """Ends a section, and returns its properties.

    `new_page` says whether it began on a new page.
    """
    ended = writer.body[-1] if len(writer.body) else None
    properties = ended.find(named("pPr")) if ended is not None else None
    taken = ("sectPr", "framePr")
    if writer.starts or properties is None or any(p.tag in map(named, taken) for p in properties):
        properties = writer.spacer()[0]
    section = child(writer.body if last else properties, "sectPr")
    child(section, "type", "nextPage" if new_page else "continuous")
    lying = "landscape" if sheet.width > sheet.height else None
    child(section, "pgSz", w=twips(sheet.width), h=twips(sheet.height), orient=lying)
    sides = dict(zip(("left", "top", "right", "bottom"), map(twips, sheet.margins), strict=True))
    child(section, "pgMar", **sides, header=twips(sheet.edge), footer=twips(sheet.edge), gutter=0)
    if not writer.left_to_right:
        child(section, "bidi")
    return section


def _wording(running: Running) -> str:
    return (
        running.block.text.replace(running.folio, "", 1)
        if isinstance(running.block, Paragraph)
        else ""
    )


def _letters(running: Running) -> str:
    return re.sub(r"[\W\d]", "", _wording(running))


def _alike(a: Running, b: Running) -> bool:
    if a.at_foot != b.at_foot or type(a.block) is not type(b.block):
        return False
    first, second = _wording(a), _wording(b)
    if a.settled or b.settled:  # a header that a proof-reader confirmed must match exactly
        return first == second
    same_numbers = re.findall(r"\d+", first) == re.findall(r"\d+", second)
    return (a.is_number and b.is_number) or (same_numbers and fuzz.ratio(first, second) >= _ALIKE)


def _is_lone(running: Running) -> bool:
    """Whether the item belongs to its own page only, and so needs a section of its own."""
    if running.is_number:
        return running.settled and bool(_letters(running))
    return not running.recurs


def rows_of(items: Sequence[Running], ems: float) -> list[list[Running]]:
    """Short lines from different thirds of the page share a row, which is `ems` long."""
    rows: list[dict[Align, Running]] = []
    shared = False
    for item in items:
        block, place = item.block, item.block.form.align if item.block.form else Align.START
        short = (
            isinstance(block, Paragraph)
            and "\n" not in block.text
            and width(block.text) < 0.45 * ems
        )
        if not (short and shared and place not in rows[-1]):
            rows.append({})
        rows[-1][place], shared = item, short
    return [[row[place] for place in _PLACES if place in row] for row in rows]


def banner_size(
    figure: Figure, picture: bytes, sheet: Sheet, type_size: float
) -> tuple[float, float]:
    shape = shape_of(picture)
    across = min(figure.width * type_size, sheet.measure, _TALLEST_BANNER * sheet.height / shape)
    return across, across * shape


@dataclass
class _Section:
    sheet: Sheet
    first: int  # page
    new_page: bool = True
    # What stands at the edges of its even and its odd pages, by their place in the input.
    sides: tuple[list[Running], list[Running]] = field(default_factory=lambda: ([], []))

    def takes(self, start: PageStart, sheet: Sheet) -> bool:
        held = self.sides[start.number % 2]
        new = [r for r in start.running if not r.is_number and not any(_alike(r, h) for h in held)]
        rivals = any(r.at_foot == h.at_foot and not h.is_number for r in new for h in held)
        # Heads that differ only in a number belong to two documents, such as invoices, and not to a
        # left and a right page.
        facing = [h for h in self.sides[1 - start.number % 2] if _wording(h) and not h.is_number]
        rivals |= any(not _alike(r, h) and _letters(r) == _letters(h) for r in new for h in facing)
        lone = any(map(_is_lone, [*start.running, *self.sides[0], *self.sides[1]]))
        return self.sheet.is_like(sheet) and not (rivals or lone)

    def take(self, start: PageStart) -> None:
        held = self.sides[start.number % 2]
        held += [r for r in start.running if not any(_alike(r, h) for h in held)]


class Sections:
    """Call `turn` at each page's start.

    A section ends where the sheet or a running head changes.
    """

    def __init__(self, writer: Writer, files: Files, sheet: Sheet, type_size: float) -> None:
        """`type_size` is that of the print, by which figures are measured."""
        self._writer, self._files, self._type_size = writer, files, type_size
        self._open, self._numbers = _Section(sheet, 0), count(1)
        self._ended: list[tuple[_Section, Node]] = []
        self._printed: int | None = None  # the number of the first page
        self._pages = 0

    @property
    def sheet(self) -> Sheet:
        return self._open.sheet

    def turn(self, start: PageStart, sheet: Sheet | None, between_blocks: bool) -> None:
        sheet = sheet or self.sheet
        if not self._pages:
            self._open = _Section(sheet, start.number)
        elif not self._open.takes(start, sheet):
            self._end(last=False)
            # A header shows only where its section starts a page.
            insisted = any(running.settled and _is_lone(running) for running in start.running)
            self._open = _Section(sheet, start.number, between_blocks or insisted)
        self._open.take(start)
        folio = next((int(running.folio) for running in start.running if running.folio), 0)
        if self._printed is None and folio > self._pages:
            self._printed = folio - self._pages
        self._pages += 1

    def _end(self, last: bool) -> None:
        node = end_section(self._writer, self.sheet, last, self._open.new_page)
        self._ended.append((self._open, node))

    def _words(self, node: Node, running: Running, left_to_right: bool) -> None:
        assert isinstance(running.block, Paragraph)
        whole = running.block.text
        found = running.folio and re.search(rf"(?<!\d){running.folio}(?!\d)", whole)
        before, after = (whole[: found.start()], whole[found.end() :]) if found else (whole, "")
        self._writer.fill(node, Paragraph([before], left_to_right=left_to_right))
        if found:
            number = child(node, "fldSimple", instr="PAGE")
            text(self._writer.run(number, left_to_right), running.folio)
            self._writer.fill(node, Paragraph([after], left_to_right=left_to_right))

    def _row(self, root: Node, part: Fetched, row: list[Running], sheet: Sheet, style: str) -> None:
        writer, first = self._writer, row[0].block
        places = [r.block.form.align if r.block.form else Align.START for r in row]
        look, left_to_right = writer.looks[style], writer.left_to_right
        if isinstance(first, Figure):
            fetch = partial(self._files, first.page, name := file_name(first))
            if data := fetch():
                look = replace(look, align=places[0], pitch=0)
                node = writer.open(root, Paragraph([], left_to_right=left_to_right), style, look)
                size = banner_size(first, data, sheet, self._type_size)
                writer.picture(node, name, fetch, size, first.kind, part)
            return
        if len(row) == 1:
            look, left_to_right = replace(look, align=places[0]), first.left_to_right
        else:  # the places are those of the document's direction
            own = [isinstance(r.block, Paragraph) and r.block.left_to_right for r in row]
            at = [
                _PLACES.index(p) if way == left_to_right else 2 - _PLACES.index(p)
                for p, way in zip(places, own, strict=True)
            ]
            row = [
                running
                for _, running in sorted(zip(at, row, strict=True), key=lambda pair: pair[0])
            ]
            tabs = tuple((_PLACES[n], n * sheet.measure / 2, None) for n in sorted(set(at)) if n)
            look = replace(look, tabs=tabs)
        node = writer.open(root, Paragraph([], left_to_right=left_to_right), style, look)
        for n, running in enumerate(row):
            if n or len(look.tabs) == len(row):
                text(writer.run(node, left_to_right), "\t")
            self._words(node, running, left_to_right)

    def _part(self, items: list[Running], sheet: Sheet, tag: str) -> str:
        """The link to a new header or footer."""
        at_foot = tag == "footer"
        root = etree.fromstring(f'<w:{"ftr" if at_foot else "hdr"} xmlns:w="{NAMESPACE}"/>')
        kind = CONTENT_TYPE.WML_FOOTER if at_foot else CONTENT_TYPE.WML_HEADER
        part = Fetched.of_tree(f"{tag}{(number := next(self._numbers))}.xml", kind, root)
        for row in rows_of(items, sheet.measure / self._writer.looks[tag.title()].size):
            self._row(root, part, row, sheet, tag.title())
        if not len(root):
            self._writer.open(root, Paragraph([]), tag.title())
        relation = RELATIONSHIP_TYPE.FOOTER if at_foot else RELATIONSHIP_TYPE.HEADER
        return str(
            self._writer.document.part.rels.add_relationship(relation, part, f"rIdEdge{number}").rId
        )

    def close(self) -> None:
        self._end(last=True)
        first, opening = self._ended[0]
        if self._printed:
            next(opening.iter(named("pgMar"))).addnext(
                child(opening, "pgNumType", start=self._printed)
            )
        if facing := any(all(section.sides) for section, _ in self._ended):
            turn_on(self._writer.document, "evenAndOddHeaders")
        odd = (first.first + (self._printed or 1) + 1) % 2  # the side that Word counts as odd
        for tag in ("footer", "header"):
            used = False  # from then on, a section with none of its own would take the last one's
            for section, node in self._ended:
                for kind, side in (("default", odd), ("even", 1 - odd))[: 1 + facing]:
                    held = section.sides[side] or section.sides[1 - side]
                    items = [running for running in held if running.at_foot == (tag == "footer")]
                    if used := used or bool(items):
                        node.insert(0, link := child(node, f"{tag}Reference", type=kind))
                        link.set(LINK, self._part(items, section.sheet, tag))

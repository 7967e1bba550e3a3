"""CommonMark, with the tables and footnotes of GitHub's dialect."""

import re
from collections.abc import Callable, Iterator
from itertools import count

from lxml import etree

from persian_ocr.document.flow import Flow
from persian_ocr.document.model import (
    Block,
    Figure,
    Missing,
    Note,
    PageStart,
    Paragraph,
    Style,
    Table,
    notes_of,
)
from persian_ocr.write.tree import add, printable, url

_SPECIAL = re.compile(r"[\\`*_\[\]<>#|~&$]|!$")
_OPENS_BLOCK = re.compile(r"^([0-9]*)([-+=:.)])")


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", printable(text.replace("\t", "\u2003")))


def _comment(start: PageStart) -> str:
    return f"<!-- page {start.number} -->"


class _Writer:
    def __init__(self, link: Callable[[Figure], str | None]) -> None:
        self._link, self._numbers, self._labels = link, count(1), dict[int, int]()

    def _reference(self, note: Note) -> str:
        self._labels[id(note)] = next(self._numbers)
        return f"[^{self._labels[id(note)]}]"

    def _inline(self, paragraph: Paragraph) -> str:
        text = ""
        for part in paragraph.content:
            if isinstance(part, str):
                # After a reference, these would make a link or a definition of it.
                text += "\\" * (text.endswith("]") and part[:1] in ("(", ":")) + _escaped(part)
            else:
                text += self._reference(part) if isinstance(part, Note) else _comment(part)
        return _OPENS_BLOCK.sub(r"\1\\\2", text)

    def _paragraph(self, paragraph: Paragraph) -> str:
        text = self._inline(paragraph)
        if paragraph.style is Style.HEADING:
            return f"{'#' * paragraph.level} {text}"
        if paragraph.style is Style.ITEM:
            return f"- {text}" if paragraph.number is None else f"{paragraph.number}. {text}"
        return text

    def _spanning(self, table: Table) -> str:
        """Markdown is not read inside HTML, so the marks of its notes follow the table."""
        root = etree.Element("table", dir="ltr" if table.left_to_right else "rtl")
        for row in table.rows:
            node = add(root, "tr")
            for cell in row:
                parts = (
                    p.reference if isinstance(p, Note) else str(p) for p in cell.paragraph.content
                )
                spans = {"rowspan": cell.row_span, "colspan": cell.column_span}
                add(node, "td", "".join(parts), **{name: n for name, n in spans.items() if n > 1})
            node.tail = "\n"
        marks = " ".join(map(self._reference, notes_of(table)))
        return f"{etree.tostring(root, encoding='unicode', method='html')}\n\n{marks}".strip()

    def _table(self, table: Table) -> str:
        if not table.verse and any(cell.row_span * cell.column_span > 1 for cell in table.cells):
            return self._spanning(table)
        height, width = table.shape
        rows = [[""] * width for _ in range(height + table.verse)]  # verse has no head row
        for cell in table.cells:
            rows[cell.row + table.verse][cell.column] = self._inline(cell.paragraph)
        rows.insert(1, ["---"] * width)
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def _figure(self, figure: Figure) -> str:
        link = self._link(figure)
        picture = f"![{figure.kind}]({url(link)})" if link else f"<!-- {figure.kind} -->"
        return picture + (f"\n\n{self._inline(figure.caption)}" if figure.caption else "")

    def block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return self._paragraph(block)
            case Table():
                return self._table(block)
            case Figure():
                return self._figure(block)
            case Missing():
                return f"**{_escaped(block.text)}**"
        return _comment(block)

    def definition(self, note: Note) -> str:
        text = self._inline(Paragraph([note.text]))
        # Plain CommonMark would take one word, or a word and a quotation, for a link and hide it.
        hidden = re.fullmatch(r"\S*( [\"'(].*[\"')])?", text)
        return f"[^{self._labels.pop(id(note))}]: {text}" + " &nbsp;" * 2 * bool(hidden)


def markdown(flow: Flow, link: Callable[[Figure], str | None]) -> Iterator[bytes]:
    """`link` gives a figure's path from the output, if it has a file."""
    writer, notes, listing = _Writer(link), list[Note](), False
    for n, block in enumerate(flow):
        item = isinstance(block, Paragraph) and block.style is Style.ITEM
        if not (item and listing):  # a definition would break a list in two
            yield "".join(f"\n{writer.definition(note)}\n" for note in notes).encode()
            notes = []
        yield ("\n" * (n > 0 and not (item and listing)) + writer.block(block) + "\n").encode()
        notes, listing = notes + notes_of(block), item
    yield "".join(f"\n{writer.definition(note)}\n" for note in notes).encode()

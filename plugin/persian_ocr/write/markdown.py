"""CommonMark, with the tables and footnotes of GitHub's dialect."""

import re
from collections.abc import Callable, Iterator
from itertools import count

from lxml import etree

from persian_ocr.document.flow import Flow
from persian_ocr.document.model import (
    Block,
    Emphasis,
    Figure,
    Missing,
    Note,
    PageStart,
    Paragraph,
    Style,
    Table,
    emphasis_of,
    notes_of,
)
from persian_ocr.write.tree import add, append, printable, url

_SPECIAL = re.compile(r"[\\`*_\[\]<>#|~&$]|!$")
_ADDRESS = re.compile(
    r"((?<![\w@])(?:https?://|www\.)[!#-';=?-Z^_a-z~*+,./0-9:-]*[\w/=#])", re.ASCII
)
_OPENS_BLOCK = re.compile(r"^([0-9]*)([-+=:.)])")


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", printable(text.replace("\t", "\u2003")))


def _linked(text: str) -> str:
    """Escaped, but for web addresses: within a link a backslash would be taken as it stands."""
    parts = _ADDRESS.split(text)
    return "".join(
        _escaped(part)
        if not n % 2
        else f"<{part}>"
        if "://" in part
        else f"[{_escaped(part)}](<http://{part}>)"
        for n, part in enumerate(parts)
    )


def _emphasised(text: str, emphasis: Emphasis) -> str:
    stars = "**" * (Emphasis.BOLD in emphasis) + "*" * (Emphasis.ITALIC in emphasis)
    return (
        f"<u>{stars}{text}{stars}</u>" if Emphasis.UNDERLINED in emphasis else stars + text + stars
    )


def _fenced(code: str) -> str:
    fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", code))])
    return "\n".join([fence, *map(printable, code.split("\n")), fence])


def _comment(start: PageStart) -> str:
    return f"<!-- page {start.number} -->"


def _in_list(block: Block) -> bool:
    return isinstance(block, Paragraph) and block.style is Style.ITEM


class _Writer:
    def __init__(self, link: Callable[[Figure], str | None]) -> None:
        self._link, self._numbers, self._labels = link, count(1), dict[int, int]()
        self._open: list[
            tuple[str, int | None]
        ] = []  # the last item at each depth: its marker and number

    def _item(self, item: Paragraph, text: str) -> str:
        """A list item. Markdown numbers on from a list's first number, so one out of sequence
        starts a new list.
        """
        depth = min(item.depth, len(self._open))
        last, number = self._open[depth] if depth < len(self._open) else ("", None)
        carries_on = number is not None and item.number == number + 1
        stop = last[-2] if carries_on else ")" if last.endswith(". ") else "."
        marker = "- " if item.number is None else f"{item.number}{stop} "
        indent = " " * sum(len(marker) for marker, _ in self._open[:depth])
        self._open[depth:] = [(marker, item.number)]
        label = _OPENS_BLOCK.sub(r"\1\\\2", _escaped(item.label)) + " " * bool(item.label)
        # Only after a blank line may a list start at another number than 1.
        return (
            "\n" * (bool(depth or last) and not carries_on and item.number not in (None, 1))
            + indent
            + marker
            + label
            + text
        )

    def _reference(self, note: Note) -> str:
        self._labels[id(note)] = next(self._numbers)
        return f"[^{self._labels[id(note)]}]"

    def _inline(self, paragraph: Paragraph) -> str:
        text = ""
        for part in paragraph.content:
            if isinstance(part, str):
                # After a reference, these would make a link or a definition of it.
                text += "\\" * (text.endswith("]") and part[:1] in ("(", ":"))
                text += _emphasised(_linked(part), emphasis_of(part))
            elif isinstance(part, Figure):
                text += self._figure(part)
            else:
                text += self._reference(part) if isinstance(part, Note) else _comment(part)
        # A list item's further lines need no indent, as they are plainly no new block.
        return "\\\n".join(_OPENS_BLOCK.sub(r"\1\\\2", row) for row in text.split("\n"))

    def _paragraph(self, paragraph: Paragraph) -> str:
        if paragraph.style is Style.CODE:
            return _fenced(paragraph.text)
        text = self._inline(paragraph)
        if paragraph.style is Style.HEADING:
            return f"{'#' * paragraph.level} {text}"
        if paragraph.style is Style.ITEM:
            return self._item(paragraph, text)
        return text

    def _spanning(self, table: Table) -> str:
        """A table with merged cells, as HTML. Its notes' marks follow it, since Markdown is not
        parsed inside HTML.
        """
        root = etree.Element("table", dir="ltr" if table.left_to_right else "rtl")
        for row in table.rows:
            node = add(root, "tr")
            for cell in row:
                spans = {"rowspan": cell.row_span, "colspan": cell.column_span}
                holder = add(node, "td", "", **{name: n for name, n in spans.items() if n > 1})
                for part in cell.paragraph.content:
                    if not isinstance(part, Figure):
                        append(holder, part.reference if isinstance(part, Note) else str(part))
                    elif link := self._link(part):
                        add(holder, "img", src=url(link), alt=part.kind)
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
        picture = (
            f"![{_escaped(figure.labels) or figure.kind}]({url(link)})"
            if link
            else f"<!-- {figure.kind} -->"
            + f"\n\n{self._inline(Paragraph([figure.labels]))}" * bool(figure.labels)
        )
        return picture + (f"\n\n{self._inline(figure.caption)}" if figure.caption else "")

    def block(self, block: Block) -> str:
        if not _in_list(block):
            self._open = []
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


def _turning_within_lists(flow: Flow) -> Iterator[Block]:
    """Moves a page start between two list items to the end of the first, or it would end the list."""
    held: list[Block] = []
    for block in flow:
        if isinstance(block, PageStart) and held and _in_list(held[0]):
            held.append(block)
            continue
        if len(held) > 1 and _in_list(block) and isinstance(held[0], Paragraph):
            held[0].content += [block for block in held[1:] if isinstance(block, PageStart)]
            del held[1:]
        yield from held
        held = [block]
    yield from held


def markdown(flow: Flow, link: Callable[[Figure], str | None]) -> Iterator[bytes]:
    """`link` gives a figure's path from the output, if it has a file."""
    writer, notes, listing = _Writer(link), list[Note](), False
    for n, block in enumerate(_turning_within_lists(flow)):
        item = _in_list(block)
        if not (item and listing):  # a definition would break a list in two
            yield "".join(f"\n{writer.definition(note)}\n" for note in notes).encode()
            notes = []
        yield ("\n" * (n > 0 and not (item and listing)) + writer.block(block) + "\n").encode()
        notes, listing = notes + notes_of(block), item
    yield "".join(f"\n{writer.definition(note)}\n" for note in notes).encode()

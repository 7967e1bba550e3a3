"""The blocks of a whole book, with paragraphs joined across columns and pages.

It holds two pages at a time. A figure, a table or a loose note that interrupts a paragraph waits
until the paragraph ends.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from persian_ocr.document.house_style import INDENT, HouseStyle, Survey
from persian_ocr.document.lists import Nesting
from persian_ocr.document.long_tables import with_long_tables
from persian_ocr.document.measure import Setting
from persian_ocr.document.model import (
    Block,
    Leaf,
    Missing,
    Note,
    PageStart,
    Paragraph,
    Style,
    Table,
)
from persian_ocr.document.notes import footnotes
from persian_ocr.document.page_blocks import Placed, page_blocks
from persian_ocr.document.paper import Paper
from persian_ocr.document.running import running
from persian_ocr.page import Role
from persian_ocr.sheet.coordinates import flattened

# Lengths are in type sizes, unless a comment says otherwise.
_FULL = 0.8  # a justified line that ends this near to the margin is full
_NARROWEST = 8  # the shortest line of running text
_SAME_SIZE = 1.25  # the largest ratio of type sizes within one paragraph
_NEXT_LINE = 1  # a wider gap between two regions of one column separates paragraphs
_HANG = (0.5, 2.5)  # the range of a list item's hanging indent
_GLOSS = 60  # letters: a shorter Latin footnote is a gloss, which needs no full stop
_SENTENCE_END = re.compile(r"[.!?؟:…][»)\]\"]*$")


def _carries_on(before: Placed, after: Placed, between: list[Placed], indents: bool) -> bool:
    """Whether a paragraph continues the one before it.

    A proof-reader's decision takes precedence.
    """
    a, b, first, second = before.setting, after.setting, before.block, after.block
    assert a and b and isinstance(first, Paragraph) and isinstance(second, Paragraph)
    if after.carries_on is not None:
        return after.carries_on
    hanging = first.style is Style.ITEM
    if (
        second.style is not Style.BODY
        or (after.settled and hanging)
        or any(item.moved for item in between)
        or first.left_to_right != second.left_to_right
        or a.box.width < _NARROWEST * a.size
        or (first.form and first.form.short_lines)
        or not 1 / _SAME_SIZE < a.size / b.size < _SAME_SIZE
        or (b.indent > INDENT and not hanging)
    ):
        return False
    same_column = not between and _under(a, b)
    if _SENTENCE_END.search(first.text):
        return indents and not same_column and not hanging and a.shortfall < _FULL
    if same_column and b.box.top - a.box.bottom > _NEXT_LINE * a.size:
        return False
    if hanging and same_column and not first.left_to_right and _hangs(a, b):
        return True
    # In ragged text a line is full if the next word would not have fitted.
    return a.shortfall < _FULL + (0 if a.justified else b.first_word)


def _under(a: Setting, b: Setting) -> bool:
    return b.box.x_overlap(a.box) > 0 and b.box.centre[1] > a.box.centre[1]


def _hangs(item: Setting, rest: Setting) -> bool:
    """Whether it starts just inside the item's bullet or number."""
    return _HANG[0] < (item.box.right - rest.box.right) / item.size < _HANG[1]


def _floats(block: Block) -> bool:
    if isinstance(block, Paragraph):
        return block.style in (Style.CAPTION, Style.NOTE, Style.RUNNING)
    return not isinstance(block, Missing) and not (isinstance(block, Table) and block.verse)


def _joined(placed: Iterable[Placed], indents: bool) -> Iterator[Block]:
    open_: Placed | None = None
    waiting: list[Placed] = []
    for item in placed:
        block = item.block
        starts = [other.block for other in waiting if isinstance(other.block, PageStart)]
        # A paragraph does not run on over a page that has none of it.
        if open_ and _floats(block) and len(starts) + isinstance(block, PageStart) < 2:
            waiting.append(item)
            continue
        if open_ and item.setting and _carries_on(open_, item, waiting, indents):
            assert isinstance(open_.block, Paragraph) and isinstance(block, Paragraph)
            open_.block.content += [" ", *starts, *block.content]
            open_.block.sources += block.sources
            open_ = Placed(open_.block, item.setting)
            waiting = [other for other in waiting if not isinstance(other.block, PageStart)]
            continue
        yield from (held.block for held in ([open_, *waiting] if open_ else ()))
        open_, waiting = item if item.setting else None, []
        if not open_:
            yield block
    yield from (held.block for held in ([open_, *waiting] if open_ else ()))


@dataclass
class _Sheet:
    placed: list[Placed]
    notes: list[Note] = field(default_factory=list)

    def with_loose_notes(self) -> list[Placed]:
        """The page's blocks. A note whose mark was not found is attached to the last paragraph."""
        loose = [note for note in self.notes if not note.reference]
        texts = [
            item.block for item in self.placed if isinstance(item.block, Paragraph) and item.setting
        ]
        if any(note.settled for note in loose) and not texts:
            return [*self.placed, Placed(Paragraph([*loose]))]
        if texts and any(note.mark or note.settled for note in self.notes):
            texts[-1].content += loose
            return self.placed
        return self.placed + [
            Placed(
                Paragraph(
                    [f"{n.opening} {n.text}".strip()],
                    Style.NOTE,
                    n.left_to_right,
                    sources=n.sources,
                )
            )
            for n in loose
        ]


def _runs_on(before: Note, after: Note) -> bool:
    """Whether a page's first note is the rest of the last page's last. A short gloss has no stop."""
    if after.settled or after.carries_on is not None:
        return bool(after.carries_on)
    unfinished = (
        not _SENTENCE_END.search(before.text) and before.left_to_right == after.left_to_right
    )
    gloss = before.left_to_right and len(before.text) < _GLOSS
    return not after.mark and (after.text.startswith("=") or (unfinished and not gloss))


def _nested(placed: Iterable[Placed]) -> Iterator[Placed]:
    """With the depth of each list item."""
    nesting = Nesting()
    for item in placed:
        block = item.block
        if isinstance(block, Paragraph) and block.style is Style.ITEM and item.setting:
            block.depth = nesting.depth(block.marker, item.setting.inset)
        elif not _floats(block):
            nesting = Nesting()
        yield item


def _lone(start: PageStart, at_foot: bool) -> list[Placed]:
    """Headers or footers that occur on no other page, as ordinary blocks: one may be a letter's
    date.
    """
    lone = (r for r in start.running if not (r.recurs or r.is_number or r.settled))
    return [Placed(running.block) for running in lone if running.at_foot == at_foot]


def _placed(leaves: Iterable[Leaf], style: HouseStyle, headers: bool) -> Iterator[Placed]:
    """The blocks of each page.

    A page is held back until the next, where its last note may continue.
    """
    last, expected = _Sheet([]), 0
    for number, page in leaves:
        if number != expected:  # pages were left out, and nothing runs on over them
            last.placed += [Placed(Paragraph([]))]
        if page is None:
            sheet = _Sheet([Placed(PageStart(number, "")), Placed(Missing(number))])
        else:
            furniture = style.furniture(page)
            small = [r for r in page.regions if r.role is Role.FOOTNOTE and r not in furniture]
            notes = footnotes(page, small)
            if notes and last.notes and number == expected and _runs_on(last.notes[-1], notes[0]):
                last.notes[-1].text += " " + notes[0].text
                last.notes[-1].sources += notes.pop(0).sources
            printed = " ".join(r.text for r in furniture if r.role is Role.PAGE_NUMBER)
            label, paper = "".join(re.findall(r"\d+", printed)[:1]), Paper.of(page)
            edges = tuple(running(page, furniture, style, paper))
            start = PageStart(
                number, label, edges, (paper.width, paper.height), page.dpi, page.name
            )
            head, foot = ([] if headers else _lone(start, at_foot) for at_foot in (False, True))
            blocks = page_blocks(page, furniture + small, notes, style)
            sheet = _Sheet([Placed(start), *head, *blocks, *foot], notes)
        yield from last.with_loose_notes()
        last, expected = sheet, number + 1
    yield from last.with_loose_notes()


def _flat(leaves: Iterable[Leaf], spreads: int = 0) -> Iterator[Leaf]:
    """The flat pages, renumbered so that each spread counts as two.

    Two successive leaves may share a number, if they are a spread that is already split. `spreads`
    is the number of spreads before the first leaf.
    """
    place, last = spreads, 0
    for number, picture in leaves:
        place, last = place + max(number - last - 1, 0), number
        for page in flattened(picture) if picture else [None]:
            place += 1
            yield place, page and replace(page, number=place, label=page.name)


class Flow:
    """A book's blocks. `leaves` yields the pages anew on each call, so they need not stay in
    memory.

    For a part of a book, pass the whole book's `style`, and the number of `spreads` before that
    part.
    """

    def __init__(
        self,
        leaves: Callable[[], Iterable[Leaf]],
        style: HouseStyle | None = None,
        spreads: int = 0,
    ) -> None:
        self._flat = lambda: _flat(leaves(), spreads)
        self.style = style or HouseStyle.of(
            (n, Survey.of(page)) for n, page in self._flat() if page
        )
        self.language = self.style.language

    def leaves(self) -> Iterator[Leaf]:
        return ((n, page and self.style.with_headings(page)) for n, page in self._flat())

    def blocks(self, headers: bool = False) -> Iterator[Block]:
        """The blocks in order. With `headers`, all running heads stay with their `PageStart`.

        Without it, those that do not recur become paragraphs.
        """
        blocks = _joined(_nested(_placed(self.leaves(), self.style, headers)), self.style.indents)
        return (b for b in with_long_tables(blocks) if not isinstance(b, Paragraph) or b.content)

    def __iter__(self) -> Iterator[Block]:
        return self.blocks()

    def headings(self) -> Iterator[tuple[str, Paragraph]]:
        """Each heading, with the name of its page."""
        name = ""
        for item in _placed(self.leaves(), self.style, True):
            if isinstance(item.block, PageStart):
                name = item.block.name
            elif isinstance(item.block, Paragraph) and item.block.style is Style.HEADING:
                yield name, item.block

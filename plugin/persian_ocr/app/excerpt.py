"""The logical document round one page, built as for the Word file, and each region's role in it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from persian_ocr.app.digests import digests
from persian_ocr.app.job import Job
from persian_ocr.app.sheets import sheet_of
from persian_ocr.document.flow import Flow
from persian_ocr.document.house_style import HouseStyle, Survey
from persian_ocr.document.model import (
    Block,
    Figure,
    Leaf,
    Note,
    PageStart,
    Paragraph,
    Running,
    Source,
    Style,
    Table,
    notes_of,
    paragraphs_of,
)
from persian_ocr.page import Page, Role
from persian_ocr.sheet.coordinates import homes_of

_REACH = 2  # pages to each side; those further off affect a page only through the house style
# Roles that the document gives to text, beyond those that a person can choose.
SMALL_PRINT, ENTRY, CODE, LABEL, OMITTED = "small-print", "entry", "code", "label", "omitted"
_ROLES = {
    Style.BODY: Role.PARAGRAPH,
    Style.HEADING: Role.HEADING,
    Style.ITEM: Role.LIST_ITEM,
    Style.CAPTION: Role.CAPTION,
    Style.NOTE: SMALL_PRINT,
    Style.ENTRY: ENTRY,
    Style.CODE: CODE,
    Style.RUNNING: Role.HEADER,
}

Part = Paragraph | Table | Figure | Note


@dataclass(frozen=True)
class Piece:
    """The role that a region has in the document, from one of its lines onwards."""

    role: str
    level: int = 0
    line: int = 0
    continues: bool = False  # it is joined to what comes before


def role_of(part: Part | Running) -> str:
    match part:
        case Running():
            return (
                Role.PAGE_NUMBER if part.is_number else Role.FOOTER if part.at_foot else Role.HEADER
            )
        case Note():
            return Role.FOOTNOTE
        case Table():
            return Role.VERSE if part.verse else "table"
        case Figure():
            return part.kind
    return _ROLES[part.style]


def sources_of(part: Part) -> list[Source]:
    return [Source(part.page, part.region - 1)] if isinstance(part, Figure) else part.sources


def starts_in(block: Block) -> list[PageStart]:
    within = [part for text in paragraphs_of(block) for part in text.content]
    return [part for part in (block, *within) if isinstance(part, PageStart)]


def body_parts(block: Block) -> list[Part]:
    """The block and its caption, without its notes. A mere page start has none."""
    caption = [block.caption] if isinstance(block, Figure) and block.caption else []
    return [part for part in (block, *caption) if isinstance(part, Part)]


def _parts(block: Block) -> Iterator[tuple[Part, str]]:
    """The block's parts, each with its role."""
    for part in (*body_parts(block), *notes_of(block)):
        yield part, role_of(part)
    for running in (running for start in starts_in(block) for running in start.running):
        yield running.block, role_of(running)


def _flow(job: Job, page: Page) -> Flow:
    surveys, leaves = list[tuple[int, Survey]](), list[Leaf]()
    spreads = spreads_before = 0
    for number, digest in digests(job):
        own = digest.surveys if digest else []
        surveys += enumerate(own, number + spreads)
        spreads += len(own) > 1
        if number < page.number - _REACH:
            spreads_before = spreads
        elif number == page.number:
            leaves.append((number, page))
        elif number <= page.number + _REACH:
            leaves.append((number, sheet_of(job, number).page if digest else None))
    return Flow(lambda: leaves, HouseStyle.of(surveys), spreads_before)


class Excerpt:
    """The document round `page`, which is one of the job's pages as it is or as an edit would make
    it.
    """

    def __init__(self, job: Job, page: Page) -> None:
        self.page, self.blocks = page, list(_flow(job, page).blocks(headers=True))
        self.names = [sheet.label or page.name for sheet in page.sheets] or [page.name]
        self.homes = homes_of(page)
        self._regions, counts = dict[tuple[str, int], int](), Counter[int]()
        for n, home in enumerate(self.homes):
            self._regions[self.names[home], counts[home]] = n
            counts[home] += 1
        self.pieces = self._pieces()

    def region_of(self, source: Source) -> int | None:
        """The index of the source's region on this page; None if it is on another page."""
        return self._regions.get((source.page, source.region))

    def _pieces(self) -> dict[int, list[Piece]]:
        """The pieces of each region, in order. A region with no text that is not shown has none."""
        found = defaultdict(list)
        for part, role in (pair for block in self.blocks for pair in _parts(block)):
            level = part.level if isinstance(part, Paragraph) else 0
            for n, source in enumerate(sources_of(part)):
                if (at := self.region_of(source)) is not None:
                    marginal = (
                        role == SMALL_PRINT and self.page.regions[at].role is Role.MARGINAL_NOTE
                    )
                    found[at].append(
                        Piece(Role.MARGINAL_NOTE if marginal else role, level, source.line, n > 0)
                    )
        for n, region in enumerate(self.page.regions):
            if (
                n not in found and region.text
            ):  # line numbers are left out, and a figure shows its own words
                found[n].append(Piece(OMITTED if region.role is Role.MARGINAL_NOTE else LABEL))
        return {n: sorted(found[n], key=lambda piece: piece.line) for n in sorted(found)}

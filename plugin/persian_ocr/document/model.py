"""The logical document: what the pages say and how it was set, without where it stood on them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Flag, StrEnum, auto
from typing import NamedTuple

from persian_ocr.page import Kind, Page

# The pages of a book by number, each None if it could not be read.
Leaf = tuple[int, Page | None]


class Source(NamedTuple):
    """Where a block, or a part of one, starts on its flat page."""

    page: str  # its name
    region: int  # its place among the page's regions, from 0
    line: int = 0  # among that region's


class Align(StrEnum):
    START = "start"  # the right, in Persian
    CENTRE = "centre"
    END = "end"
    JUSTIFY = "justify"


class Place(NamedTuple):
    """A block's edges on its paper, as shares of the paper's longer side."""

    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Form:
    """A block's formatting. Lengths are shares of the longer side of its paper."""

    align: Align
    size: float  # of its type
    pitch: float = 0  # from one line to the next; 0 if it has one
    start: float = 0  # indents
    end: float = 0
    first: float = 0
    before: float = 0  # the white above it
    # For a row of fields: the tab stop of each field after the first, from the margin.
    stops: tuple[tuple[Align, float], ...] = ()
    short_lines: bool = False  # whether it is a stack of short lines, such as a signature block
    place: Place | None = None  # given only if the block may be shown beside another


@dataclass(frozen=True)
class Running:
    """A running head or footer, a page number or a banner."""

    block: Paragraph | Figure
    at_foot: bool
    folio: str  # the digits in it that are the page's number
    recurs: bool
    is_number: bool
    settled: bool = False  # whether a proof-reader has confirmed it


@dataclass(frozen=True)
class PageStart:
    """Marks where a page starts: between blocks, or inside a paragraph that continues."""

    number: int
    label: str  # the printed number, if one was read
    running: tuple[Running, ...] = field(default=(), compare=False)
    size: tuple[int, int] | None = field(default=None, compare=False)  # of its paper, in pixels
    dpi: float | None = field(default=None, compare=False)
    name: str = field(default="", compare=False)  # that of its Page


@dataclass(frozen=True)
class Missing:
    """A page that could not be read."""

    number: int

    @property
    def text(self) -> str:
        return f"[Page {self.number} could not be read.]"


@dataclass
class Note:
    """A footnote. Inside a paragraph it stands where its mark stood."""

    mark: str  # its number or stars; empty if it has none
    opening: str  # the mark as the note prints it
    text: str
    left_to_right: bool
    reference: str = ""  # the mark as the body prints it, once it is found
    # This and `carries_on` are copied from its region.
    settled: bool = field(default=False, compare=False)
    carries_on: bool | None = field(default=None, compare=False)
    sources: list[Source] = field(default_factory=list, compare=False)


class Emphasis(Flag):
    BOLD = auto()
    ITALIC = auto()
    UNDERLINED = auto()


PLAIN = Emphasis(0)


class _Marked(str):
    emphasis = PLAIN


def marked(text: str, emphasis: Emphasis) -> str:
    """A run of text that carries that emphasis."""
    run = _Marked(text)
    run.emphasis = emphasis
    return run if emphasis else str(text)


def emphasis_of(part: object) -> Emphasis:
    return part.emphasis if isinstance(part, _Marked) else PLAIN


def is_bold(part: object) -> bool:
    return Emphasis.BOLD in emphasis_of(part)


@dataclass
class Figure:
    page: str  # its name
    region: int  # its place among the page's regions, from 1
    kind: Kind
    width: float  # in type sizes of the body
    caption: Paragraph | None = None
    labels: str = ""  # the words in it, which its picture shows
    form: Form | None = None


Inline = str | Note | PageStart | Figure  # a figure here is a formula, or handwriting


class Style(StrEnum):
    BODY = "body"
    HEADING = "heading"
    ITEM = "item"
    CAPTION = "caption"
    NOTE = "note"  # small type at the foot of a page that has no mark, or a note in the margin
    ENTRY = "entry"  # a row of a contents page or a form; a tab parts its fields
    CODE = "code"  # a listing, with its lines and indents
    RUNNING = "running"  # a running head or footer


@dataclass
class Paragraph:
    content: list[Inline]  # a newline in it is a line that the printer ended early
    style: Style = Style.BODY
    left_to_right: bool = False
    level: int = 0  # of a heading, from 1
    marker: str = ""  # of an item: its bullet or number, as printed
    depth: int = 0  # of an item, in a list within a list
    form: Form | None = field(default=None, compare=False)
    sources: list[Source] = field(default_factory=list, compare=False)

    @property
    def text(self) -> str:
        return "".join(part for part in self.content if isinstance(part, str))

    @property
    def notes(self) -> list[Note]:
        return [part for part in self.content if isinstance(part, Note)]

    @property
    def figures(self) -> list[Figure]:
        return [part for part in self.content if isinstance(part, Figure)]

    @property
    def number(self) -> int | None:
        """A list item's number, if automatic numbering can reproduce it."""
        digits = "".join(filter(str.isdecimal, self.marker))
        return int(digits) if digits and int(digits[0]) else None

    @property
    def label(self) -> str:
        """A list item's marker, if neither a bullet nor automatic numbering can reproduce it."""
        return self.marker if self.number is None and re.search(r"[\w☐☒☑✓]", self.marker) else ""


@dataclass(frozen=True)
class Cell:
    row: int
    column: int  # 0 is where a row starts: the right, unless the table runs left to right
    paragraph: Paragraph
    row_span: int = 1
    column_span: int = 1
    height: float = field(
        default=0, compare=False
    )  # as printed, as a share of the paper's longer side


@dataclass(frozen=True)
class Table:
    """Verse is a table too, with a half-line in each cell."""

    cells: list[Cell]  # row by row
    verse: bool = False
    left_to_right: bool = False
    widths: list[float] = field(default_factory=list)  # of the columns, as shares of the table's
    head_rows: int = 0  # that each page repeats
    width: float = 1  # as a share of its paper's longer side
    form: Form | None = None
    # A proof-reader's decision on whether it continues the table before.
    carries_on: bool | None = None
    sources: list[Source] = field(default_factory=list, compare=False)

    @property
    def shape(self) -> tuple[int, int]:
        return (
            max(cell.row + cell.row_span for cell in self.cells),
            max(cell.column + cell.column_span for cell in self.cells),
        )

    @property
    def rows(self) -> list[list[Cell]]:
        rows: list[list[Cell]] = [[] for _ in range(self.shape[0])]
        for cell in self.cells:
            rows[cell.row].append(cell)
        return rows


Block = Paragraph | Table | Figure | PageStart | Missing


def paragraphs_of(block: Block) -> Iterator[Paragraph]:
    if isinstance(block, Paragraph):
        yield block
    elif isinstance(block, Table):
        yield from (cell.paragraph for cell in block.cells)
    elif isinstance(block, Figure) and block.caption:
        yield block.caption


def notes_of(block: Block) -> list[Note]:
    return [note for paragraph in paragraphs_of(block) for note in paragraph.notes]

"""The result: a frozen Page of Regions of Lines of Words.

Sequence is reading order and text is in logical order. Outlines are in pixels of the page as a
viewer shows it, and start at the corner that is top left to a reader, however the page lies.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum

from persian_ocr.raster.geometry import Box, Polygon
from persian_ocr.raster.mesh import Mesh


class Kind(StrEnum):
    TEXT = "text"
    PICTURE = "picture"
    TABLE = "table"
    DRAWING = "drawing"
    FORMULA = "formula"  # mathematics, displayed or within a line, kept as a bitmap
    HANDWRITING = "handwriting"  # that did not read surely, kept as a bitmap
    RULE = "rule"
    FRAME = "frame"
    NOISE = "noise"  # specks and scanner borders
    UNKNOWN = "unknown"  # ink that could not be read or classed


# The kinds that a reader is shown as pictures.
PICTURED = (Kind.PICTURE, Kind.DRAWING, Kind.FORMULA, Kind.HANDWRITING, Kind.UNKNOWN)


class Role(StrEnum):
    PARAGRAPH = "paragraph"
    VERSE = "verse"
    LIST_ITEM = "list-item"
    HEADING = "heading"
    CAPTION = "caption"
    HEADER = "header"
    FOOTER = "footer"
    PAGE_NUMBER = "page-number"
    FOOTNOTE = "footnote"
    MARGINAL_NOTE = "marginalia"


@dataclass(frozen=True, kw_only=True)
class _Outlined:
    outline: Polygon

    def __post_init__(self) -> None:
        if len(self.outline) < 3:
            raise ValueError(f"an outline needs three points: {self.outline}")

    @property
    def box(self) -> Box:
        return Box.around(self.outline)


@dataclass(frozen=True, kw_only=True)
class Word(_Outlined):
    text: str
    confidence: float  # 0 to 1
    raised: str = ""  # its superscript digits, such as a footnote mark
    bold: bool = False
    italic: bool = False
    underlined: bool = False


@dataclass(frozen=True, kw_only=True)
class Line(_Outlined):
    baseline: Polygon  # from the reader's left to the reader's right
    words: tuple[Word, ...] = ()
    left_to_right: bool = False
    continues_row: bool = False  # beside the line before it, as the second half of a couplet is
    blanks: tuple[Polygon, ...] = ()  # its leaders, and the dotted blanks of a form
    type_size: float = 0  # px from the top of alef to the foot of the descenders; 0 if unknown
    # What a proof-reader did: typed it into a cell, or joined it to the line before.
    typed: bool = field(default=False, compare=False)
    joined: bool = field(default=False, compare=False)

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def confidence(self) -> float | None:
        """The mean of its words, weighted by their letters; None if nothing was read."""
        letters = sum(len(word.text) for word in self.words)
        return sum(len(w.text) * w.confidence for w in self.words) / letters if letters else None


@dataclass(frozen=True, kw_only=True)
class Cell(_Outlined):
    row: int
    column: int  # 0 is the rightmost
    row_span: int = 1
    column_span: int = 1
    lines: tuple[Line, ...] = ()

    @property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines if line.words)


@dataclass(frozen=True, kw_only=True)
class Region(_Outlined):
    kind: Kind
    orientation: float = 0  # the clockwise turn, in degrees, that levels it
    role: Role | None = None  # of text
    lines: tuple[Line, ...] = ()  # of text
    cells: tuple[Cell, ...] = ()  # of a table, row by row
    settled: bool = False  # whether a proof-reader set its role or its extent
    # A proof-reader's decision on whether it continues the paragraph before.
    carries_on: bool | None = None
    # The heading level that a proof-reader set, from 1; 0 leaves it to the type size.
    level: int = 0
    moved: bool = False  # whether a proof-reader set its place in the reading order

    @property
    def all_lines(self) -> tuple[Line, ...]:
        """Its lines in reading order, including those of its cells."""
        return (*self.lines, *(line for cell in self.cells for line in cell.lines))

    @property
    def text(self) -> str:
        """A row of print on each line, with tabs between cells and between half-lines."""
        rows: list[list[str]] = []
        for line in self.lines:
            if not line.continues_row or not rows:
                rows.append([])
            rows[-1].append(line.text)
        if self.cells:
            columns = max(cell.column + cell.column_span for cell in self.cells)
            rows = [[""] * columns for _ in range(max(cell.row for cell in self.cells) + 1)]
            for cell in self.cells:
                rows[cell.row][cell.column] = cell.text
        return "\n".join("\t".join(row) for row in rows if any(row))


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """One of the flat pages that a photo or a spread was read as."""

    mesh: Mesh  # from the flat page to the picture
    orientation: float = 0  # what was left to turn on the flat page
    label: str = ""


@dataclass(frozen=True, kw_only=True)
class Page:
    width: int
    height: int
    regions: tuple[Region, ...] = ()
    orientation: float = 0  # the clockwise turn, in degrees, that sets it upright and level
    language: str | None = None  # "fas", "ara" or "eng"; None if neither stated nor read
    number: int = 1  # in its file
    border: Polygon = ()  # of its paper, if that is not the whole picture
    sheets: tuple[Sheet, ...] = ()  # none if it was read as it is
    label: str = ""  # its name, if that is not its number: a spread gives 0003a and 0003b
    dpi: float | None = field(default=None, compare=False)  # as its file states it

    @property
    def name(self) -> str:
        """The name used in its ids and its files."""
        return self.label or f"{self.number:04}"

    @property
    def lines(self) -> Iterator[Line]:
        """Every line in reading order, those in tables too."""
        for region in self.regions:
            yield from region.all_lines

    def with_lines(self, lines: Iterable[Line]) -> Page:
        """A copy with its lines replaced, in the order of the `lines` property."""
        rest = iter(lines)
        regions = tuple(
            replace(
                region,
                lines=tuple(next(rest) for _ in region.lines),
                cells=tuple(
                    replace(c, lines=tuple(next(rest) for _ in c.lines)) for c in region.cells
                ),
            )
            for region in self.regions
        )
        return replace(self, regions=regions)

    @property
    def text(self) -> str:
        return "\n\n".join(text for region in self.regions if (text := region.text))


def number_of(name: str) -> int:
    """The number of the picture that the page with this name comes from."""
    return int(name.rstrip("ab"))

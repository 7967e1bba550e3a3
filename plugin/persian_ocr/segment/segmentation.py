"""What segmentation hands on: loose lines and the things that are not text, in view coordinates."""

from __future__ import annotations

from dataclasses import dataclass, field

from persian_ocr.graph.nodes import Surroundings
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box, Points


@dataclass(frozen=True)
class DraftCell:
    """A table's cell."""

    box: Box  # in the frame that levels the table
    row: int
    column: int
    row_span: int
    column_span: int
    rows: tuple[tuple[TextLine, ...], ...]


@dataclass(frozen=True, eq=False)
class DraftRegion:
    """A region in view coordinates, before it becomes a Region of the Page."""

    kind: Kind
    outline: Points
    tilt: float = 0
    role: Role | None = None
    rows: tuple[tuple[TextLine, ...], ...] = ()  # each in reading order
    cells: tuple[DraftCell, ...] = ()

    @property
    def box(self) -> Box:
        return Box.around(self.outline)

    @property
    def lines(self) -> list[TextLine]:
        return [line for row in self.rows for line in row]


@dataclass(frozen=True)
class Segmentation:
    ink: Ink
    lines: list[TextLine]
    figures: list[DraftRegion]  # pictures, drawings and formulas
    rules: list[Rule] = field(default_factory=list)
    leaders: list[Box] = field(default_factory=list)  # rows of dots that are in no line
    stamps: list[Box] = field(default_factory=list)  # those that lie over text
    grids: list[Box] = field(default_factory=list)  # grids of rules that enclose text
    # Areas that the layout network takes for tables.
    tabular: list[Box] = field(default_factory=list)

    @property
    def surroundings(self) -> Surroundings:
        figures = [figure.box for figure in self.figures]
        return Surroundings(self.ink.scan, self.rules, figures, self.grids, self.tabular)

"""What segmentation hands on: loose lines and the things that are not text, in view coordinates."""

from __future__ import annotations

from dataclasses import dataclass, field

from persian_ocr.geometry import Box, Points
from persian_ocr.layout.ink import Ink
from persian_ocr.layout.rules import Rule
from persian_ocr.layout.strip import Strip
from persian_ocr.page import Kind, Role


@dataclass(frozen=True)
class Slot:
    """A table's cell."""

    box: Box  # in the frame that levels the table
    row: int
    column: int
    row_span: int
    column_span: int
    rows: tuple[tuple[Strip, ...], ...]


@dataclass(frozen=True, eq=False)
class Block:
    """A region in the making."""

    kind: Kind
    outline: Points
    tilt: float = 0
    role: Role | None = None
    rows: tuple[tuple[Strip, ...], ...] = ()  # each in reading order
    slots: tuple[Slot, ...] = ()

    @property
    def box(self) -> Box:
        return Box.around(self.outline)

    @property
    def strips(self) -> list[Strip]:
        return [strip for row in self.rows for strip in row]


@dataclass(frozen=True)
class Segmentation:
    ink: Ink
    strips: list[Strip]
    figures: list[Block]  # pictures, drawings, and tables as yet without cells
    rules: list[Rule] = field(default_factory=list)

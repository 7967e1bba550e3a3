"""A grey page being drawn, and the truth about everything on it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from persian_ocr.page import Cell, Kind, Line, Page, Region, Role, Word
from persian_ocr.raster.geometry import Array, Box, Pixels, Points, Transform, bounds, to_polygon


@dataclass(frozen=True)
class SetLine:
    text: str
    outline: Points
    baseline: Points
    size: float
    light: bool = False
    continues_row: bool = False


@dataclass(frozen=True)
class Item:
    kind: Kind
    outline: Points
    role: Role | None = None
    lines: tuple[SetLine, ...] = ()
    cells: tuple[Item, ...] = ()
    place: tuple[int, int, int] = (0, 0, 1)  # of a cell: row, column, columns spanned
    tilt: float = 0

    def moved(self, transform: Transform, tilt: float) -> Item:
        lines = tuple(
            replace(n, outline=transform(n.outline), baseline=transform(n.baseline))
            for n in self.lines
        )
        cells = tuple(cell.moved(transform, tilt) for cell in self.cells)
        return replace(
            self, outline=transform(self.outline), lines=lines, cells=cells, tilt=self.tilt + tilt
        )


@dataclass
class Sheet:
    gray: Pixels
    items: list[Item] = field(default_factory=list)  # in reading order
    tilt: float = 0

    @classmethod
    def blank(cls, width: int, height: int) -> Sheet:
        return cls(np.full((height, width), 255, np.uint8))

    def stamp(self, coverage: Pixels, left: int, top: int, tone: float | Array) -> None:
        """Paints `tone` onto the sheet through the alpha mask `coverage`."""
        box = Box(left, top, left + coverage.shape[1], top + coverage.shape[0]).within(
            self.gray.shape
        )
        window = (slice(box.top - top, box.bottom - top), slice(box.left - left, box.right - left))
        if box.area:
            under = self.gray[box.slices]
            over = tone[window] if isinstance(tone, np.ndarray) else tone
            under[:] = under + (over - under.astype(np.float32)) * (
                coverage[window] / np.float32(255)
            )

    def rule(self, x0: float, y0: float, x1: float, y1: float, width: int, tone: int = 0) -> None:
        """Draws a vertical or horizontal line."""
        cv2.rectangle(
            self.gray, (int(x0), int(y0)), (int(x1) + width - 1, int(y1) + width - 1), (tone,), -1
        )

    def add_text(self, lines: list[SetLine], role: Role) -> None:
        if lines:
            outline = Box.around(np.vstack([line.outline for line in lines])).corners
            self.items.append(Item(Kind.TEXT, outline, role, tuple(lines)))

    def tilted(self, degrees: float, fill: int = 255) -> Sheet:
        """Turned counter-clockwise, on a canvas large enough to hold it."""
        transform, shape = Transform.turn(-degrees).fitted(bounds(self.gray.shape))
        items = [item.moved(transform, degrees) for item in self.items]
        return Sheet(transform.warp(self.gray, shape, fill), items, self.tilt + degrees)

    def paste(self, other: Sheet, left: int, top: int) -> None:
        self.stamp(255 - other.gray, left, top, 0)
        self.items += [item.moved(Transform.shift(left, top), 0) for item in other.items]

    def truth(self, language: str) -> Page:
        """Returns the true Page. Each line is one Word, as the generator keeps no word boxes."""
        shape = self.gray.shape

        def lines(item: Item) -> tuple[Line, ...]:
            return tuple(
                Line(
                    outline=(outline := to_polygon(line.outline, shape)),
                    baseline=to_polygon(line.baseline, shape),
                    words=(Word(outline=outline, text=line.text, confidence=1),),
                    continues_row=line.continues_row,
                )
                for line in item.lines
            )

        def cell(item: Item) -> Cell:
            row, column, span = item.place
            return Cell(
                outline=to_polygon(item.outline, shape),
                row=row,
                column=column,
                column_span=span,
                lines=lines(item),
            )

        regions = tuple(
            Region(
                outline=to_polygon(item.outline, shape),
                kind=item.kind,
                orientation=item.tilt,
                role=item.role,
                lines=lines(item),
                cells=tuple(map(cell, item.cells)),
            )
            for item in self.items
        )
        return Page(
            width=shape[1],
            height=shape[0],
            regions=regions,
            orientation=self.tilt,
            language=language,
        )

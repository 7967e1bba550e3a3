"""A block: the rows of lines that make one paragraph, heading, list item, poem or cell."""

from dataclasses import dataclass
from functools import cached_property

from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Role
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import runs
from persian_ocr.raster.quantiles import weighted_quantile

Row = tuple[TextLine, ...]
_TRIMMED = 1 / 4  # share of a box's height left off its top and its bottom when rows are formed


@dataclass(frozen=True, eq=False)
class TextBlock:
    """Rows of lines that are read from the top down."""

    rows: tuple[Row, ...]
    tilt: float  # of the frame that its boxes are in
    role: Role = Role.PARAGRAPH

    @cached_property
    def bodies(self) -> list[Box]:
        return [Box.union(line.body(self.tilt) for line in row) for row in self.rows]

    @cached_property
    def box(self) -> Box:
        return Box.union(self.bodies)

    @property
    def lines(self) -> list[TextLine]:
        return [line for row in self.rows for line in row]

    @cached_property
    def size(self) -> float:
        return usual_size(self.lines)


def usual_size(lines: list[TextLine]) -> float:
    """The median type size, by the length of the lines."""
    return weighted_quantile([line.size for line in lines], [line.extent.width for line in lines])


def row_numbers(bodies: list[Box]) -> list[list[int]]:
    """The indices of the boxes in each row.

    Only their middles count, so a fragment cannot join two.
    """
    return runs(
        [
            (body.top + body.height * _TRIMMED, body.bottom - body.height * _TRIMMED)
            for body in bodies
        ]
    )


def into_rows(lines: list[TextLine], tilt: float) -> tuple[Row, ...]:
    """The lines in rows from the top, and each row from the right."""
    bodies = [line.body(tilt) for line in lines]
    return tuple(
        tuple(lines[n] for n in sorted(row, key=lambda n: -bodies[n].right))
        for row in row_numbers(bodies)
    )

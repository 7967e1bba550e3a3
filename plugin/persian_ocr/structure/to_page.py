"""Converts draft regions in view coordinates into a Page in the scan's coordinates."""

import math
from collections.abc import Sequence
from itertools import pairwise

from persian_ocr.detect.upright import View
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Cell, Line, Page, Region, Word
from persian_ocr.raster.geometry import Box, Points, Polygon, Transform, angle, to_polygon
from persian_ocr.segment.segmentation import DraftRegion

# Type sizes by which the boxes of two lines overlap, from which outlines follow the ink.
_OVERLAP = 0.3


def _placed(points: Points, view: View) -> Polygon:
    return to_polygon(view.to_source(points), view.source_shape)


def _crowded(lines: list[TextLine]) -> set[TextLine]:
    """The lines whose box would overlap much of the line above or below."""
    crowded = set()
    for a, b in pairwise(lines):
        drop = float(a.path.straighten(b.path.middle)[1])
        if drop > a.size / 2 and a.extent.bottom - b.extent.top - drop > _OVERLAP * a.size:
            crowded |= {a, b}
    return crowded


def _line(line: TextLine, view: View, continues_row: bool, crowded: bool) -> Line:
    path, extent = line.path, line.extent

    def outline(box: Box) -> Polygon:
        return _placed(line.contour(box.left, box.right) if crowded else path.outline(box), view)

    words = tuple(
        Word(
            outline=outline(w.box),
            text=w.text,
            confidence=w.sureness,
            raised=w.raised,
            bold=w.bold,
            italic=w.italic,
            underlined=w.underlined,
        )
        for w in line.words
    )
    rise = min(max(0, extent.top), extent.bottom)  # a dash floats above its baseline
    there_and_back = path.outline(Box(extent.left, rise, extent.right, rise))
    baseline = _placed(there_and_back[: len(there_and_back) // 2], view)
    return Line(
        outline=outline(extent.grown(1)),
        baseline=baseline,
        words=words,
        left_to_right=line.left_to_right,
        continues_row=continues_row,
        blanks=tuple(_placed(path.outline(box), view) for box in line.leaders),
        type_size=round(math.dist(*view.to_source(path.bend([(0, 0), (0, -line.size)]))), 1),
    )


def lines_of(rows: Sequence[Sequence[TextLine]], view: View) -> tuple[Line, ...]:
    crowded = _crowded([line for row in rows for line in row])
    return tuple(
        _line(line, view, n > 0, line in crowded) for row in rows for n, line in enumerate(row)
    )


def _region(region: DraftRegion, view: View) -> Region:
    cells = tuple(
        Cell(
            outline=_placed(Transform.turn(-region.tilt)(cell.box.corners), view),
            row=cell.row,
            column=cell.column,
            row_span=cell.row_span,
            column_span=cell.column_span,
            lines=lines_of(cell.rows, view),
        )
        for cell in region.cells
    )
    return Region(
        outline=_placed(region.outline, view),
        kind=region.kind,
        orientation=angle(view.orientation + region.tilt),
        role=region.role,
        lines=lines_of(region.rows, view),
        cells=cells,
    )


def to_page(regions: list[DraftRegion], view: View, language: str | None, number: int) -> Page:
    """The frozen result, with a region for each draft."""
    height, width = view.source_shape
    return Page(
        width=width,
        height=height,
        regions=tuple(_region(region, view) for region in regions),
        orientation=angle(view.orientation),
        language=language,
        number=number,
    )

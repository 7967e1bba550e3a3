"""Blocks in the view's coordinates to a Page in the scan's."""

from collections.abc import Iterable

from persian_ocr.geometry import Box, Points, Polygon, Transform, to_polygon
from persian_ocr.layout.parts import Block
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.survey import View
from persian_ocr.page import Cell, Line, Page, Region, Word


def _angle(degrees: float) -> float:
    """Over -180 and up to 180, as PAGE has it."""
    return round(180 - (180 - round(degrees, 2)) % 360, 2) + 0.0


def _placed(points: Points, view: View) -> Polygon:
    return to_polygon(view.to_source(points), view.source_shape)


def _line(strip: Strip, view: View, continues_row: bool) -> Line:
    thread, extent = strip.thread, strip.extent
    words = tuple(
        Word(outline=_placed(thread.outline(w.box), view), text=w.text, confidence=w.confidence)
        for w in strip.words
    )
    rise = min(max(0, extent.top), extent.bottom)  # a dash floats above its baseline
    there_and_back = thread.outline(Box(extent.left, rise, extent.right, rise))
    baseline = _placed(there_and_back[: len(there_and_back) // 2], view)
    return Line(
        outline=_placed(strip.outline, view),
        baseline=baseline,
        words=words,
        left_to_right=strip.left_to_right,
        continues_row=continues_row,
    )


def lines_of(rows: Iterable[Iterable[Strip]], view: View) -> tuple[Line, ...]:
    return tuple(_line(strip, view, n > 0) for row in rows for n, strip in enumerate(row))


def _region(block: Block, view: View) -> Region:
    cells = tuple(
        Cell(
            outline=_placed(Transform.turn(-block.tilt)(s.box.corners), view),
            row=s.row,
            column=s.column,
            row_span=s.row_span,
            column_span=s.column_span,
            lines=lines_of(s.rows, view),
        )
        for s in block.slots
    )
    return Region(
        outline=_placed(block.outline, view),
        kind=block.kind,
        orientation=_angle(view.orientation + block.tilt),
        role=block.role,
        lines=lines_of(block.rows, view),
        cells=cells,
    )


def publish(blocks: list[Block], view: View, language: str | None, number: int) -> Page:
    """A region for each block."""
    height, width = view.source_shape
    regions = tuple(_region(block, view) for block in blocks)
    return Page(
        width=width,
        height=height,
        regions=regions,
        orientation=_angle(view.orientation),
        language=language,
        number=number,
    )

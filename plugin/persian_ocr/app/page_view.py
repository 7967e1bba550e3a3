"""One page's lines and blocks, with their shapes, for the page to show beside the scan."""

import zlib
from collections.abc import Iterator
from itertools import count

import numpy as np

from persian_ocr.app.job import Job
from persian_ocr.app.records import BlockView, CellView, LineView, PageView, Place, Points
from persian_ocr.app.sheets import Sheet, versioned_sheet
from persian_ocr.app.viewport import Viewport
from persian_ocr.document.insets import is_within_a_line
from persian_ocr.load.corrections import paper_of
from persian_ocr.page import Cell, Kind, Line, Region
from persian_ocr.raster.geometry import Array, bounds, to_polygon
from persian_ocr.sheet import quality
from persian_ocr.sheet.coordinates import flattened, homes_of
from persian_ocr.structure.unread import MUCH_UNREAD
from persian_ocr.write.review.page import DOUBTFUL

_WARNINGS = {quality.SMALL: "small", quality.BLURRED: "blurred", quality.GLARE: "glare"}
_UNSHOWN = (Kind.RULE, Kind.FRAME, Kind.NOISE)
_STATES = {None: "read", False: "edited", True: "checked"}


def place_of_block(region: Region) -> Place:
    """The place that names a block. Text uses its first line, as its outline changes with edits."""
    if region.lines:
        return {"outline": region.lines[0].outline, "baseline": region.lines[0].baseline}
    return {"outline": region.outline, "baseline": ()}


def _blocks(sheet: Sheet, viewport: Viewport) -> Iterator[BlockView]:
    flats, numbers = [iter(page.regions) for page in flattened(sheet.page)], count()

    def line_view(line: Line, flat: Line, home: int) -> LineView:
        return {
            "index": (index := next(numbers)),
            "place": {"outline": line.outline, "baseline": line.baseline},
            "shape": {
                "outline": viewport.shape(flat.outline, home),
                "baseline": viewport.shape(flat.baseline, home),
            },
            "size": flat.type_size,
            "left_to_right": line.left_to_right,
            "words": [
                {"text": w.text, "confidence": w.confidence, "doubtful": w.confidence < DOUBTFUL}
                for w in line.words
            ],
            "state": _STATES[sheet.marks.get(index)],
        }

    def cell_view(cell: Cell, flat: Cell, home: int) -> CellView:
        lines = [line_view(*pair, home) for pair in zip(cell.lines, flat.lines, strict=True)]
        return {
            "row": cell.row,
            "column": cell.column,
            "row_span": cell.row_span,
            "column_span": cell.column_span,
            "place": {"outline": cell.outline, "baseline": ()},
            "shape": viewport.shape(flat.outline, home),
            "lines": [view for view, line in zip(lines, cell.lines, strict=True) if not line.typed],
            "typed": " ".join(line.text for line in cell.lines if line.typed),
        }

    for n, (region, home) in enumerate(zip(sheet.page.regions, homes_of(sheet.page), strict=True)):
        flat = next(flats[home])
        # An inset shows in its own line's picture, where its text can be typed.
        if region.kind not in _UNSHOWN and not is_within_a_line(region, sheet.page):
            yield {
                "index": n,
                "role": region.role or region.kind,
                "level": region.level,
                "place": place_of_block(region),
                "shape": viewport.shape(flat.outline, home),
                "lines": [line_view(*p, home) for p in zip(region.lines, flat.lines, strict=True)],
                "cells": [cell_view(*p, home) for p in zip(region.cells, flat.cells, strict=True)],
            }


def _from_top_left(corners: Points) -> Array:
    """Four clockwise corners, rotated to start at the top left."""
    return np.roll(corners, -int(np.sum(corners, 1).argmin()), 0)


def _paper(sheet: Sheet, photo: Viewport) -> tuple[Points, Points]:
    """The corners and the gutter, as a person gave them or as they were found."""
    if given := paper_of(sheet.changes):
        return photo.shape(given.place.outline), photo.shape(given.gutter)
    shape = (sheet.page.height, sheet.page.width)
    found = [s.mesh(bounds((s.mesh.height, s.mesh.width))) for s in sheet.page.sheets]
    pages = [
        _from_top_left(photo.shape(to_polygon(own, shape))) for own in found or [bounds(shape)]
    ]
    if len(pages) == 1:
        return pages[0].tolist(), []
    # The pages lie side by side in the view, or else one above the other.
    across, down = np.abs(pages[0].mean(0) - pages[1].mean(0))
    if across < down:
        pages = [np.roll(page, -1, 0) for page in pages]
    first, second = sorted(pages, key=lambda page: page[:, int(across < down)].mean())
    gutter = (first[[1, 2]] + second[[0, 3]]) / 2
    return np.array([first[0], second[1], second[2], first[3]]).tolist(), gutter.tolist()


def page_view(job: Job, number: int) -> PageView:
    version, sheet = versioned_sheet(job, number)
    page, path = sheet.page, f"jobs/{job.id}/pages/{number}"
    viewport, photo = Viewport(page), Viewport(page, flat=False)
    scan = [f"{path}/pictures/scan"]
    # A picture's address changes when the picture does, so that typing does not fetch it again.
    flats = [
        f"{path}/flat/{n}?{zlib.crc32(repr(s.mesh).encode())}" for n, s in enumerate(page.sheets)
    ]
    warnings = [_WARNINGS[warning] for warning in sheet.result.warnings if warning in _WARNINGS]
    corners, gutter = _paper(sheet, photo)
    return {
        "number": number,
        "version": version,
        "language": page.language,
        "warnings": warnings or ["illegible"] * (sheet.result.unread >= MUCH_UNREAD),
        "view": viewport.canvas(flats or scan),
        "photo": photo.canvas(scan),
        "corners": corners,
        "gutter": gutter,
        "blocks": list(_blocks(sheet, viewport)),
    }

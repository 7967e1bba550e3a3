"""Straight, clean pictures of the text in reading order, for some other engine to read."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Box, Pixels, Polygon, Transform
from persian_ocr.raster.mesh import Mesh
from persian_ocr.structure.analysis import Analysis
from persian_ocr.write.entry import region_id


@dataclass(frozen=True)
class Crop:
    name: str  # the id of its region, cell or line
    picture: Pixels
    corners: Polygon  # where the picture's corners lie on the page, clockwise from its top left


def _pasted(lines: list[TextLine], tilt: float, ink: Ink, margin: float) -> tuple[Pixels, Box]:
    """Each line straightened by itself and put back in its place; and the box, levelled."""
    parts = []
    for line in lines:
        picture, shown = line.crop(ink)
        x, y = Transform.turn(tilt)(line.path.bend(np.array(shown.centre))) - shown.centre
        parts.append((picture, shown.moved(round(x), round(y))))
    whole = Box.union(box for _, box in parts)
    whole = whole.grown(margin * max(box.height for _, box in parts))
    canvas = np.full((whole.height, whole.width), 255, np.uint8)
    for picture, box in parts:
        place = canvas[box.moved(-whole.left, -whole.top).slices]
        np.minimum(place, picture, out=place)
    return canvas, whole


def crops(
    analysis: Analysis, by_line: bool, page: str, first: int, mesh: Mesh | None
) -> Iterator[Crop]:
    """Regions are numbered from `first` on the page of that name. `mesh` leads to the picture."""
    view = analysis.detection.view
    for place, region in enumerate(analysis.regions, first):
        name = region_id(page, place)
        parts = [(f"{name}_c{cell.row}_{cell.column}", cell.rows) for cell in region.cells] or [
            (name, region.rows)
        ]
        for part_name, rows in parts:
            lines = [line for row in rows for line in row]
            groups = (
                [(f"{part_name}_l{n:03}", [s], s.path.tilt) for n, s in enumerate(lines, 1)]
                if by_line
                else [(part_name, lines, region.tilt)]
            )
            for label, group, tilt in groups if lines else ():
                # A line wants the narrow margin of training; a block wants room for the line finder.
                picture, box = _pasted(group, tilt, analysis.found.ink, 0.1 if by_line else 0.5)
                corners = view.to_source(Transform.turn(-tilt)(box.corners))
                corners = mesh(corners) if mesh else corners
                yield Crop(
                    label, picture, tuple((x, y) for x, y in np.rint(corners).astype(int).tolist())
                )

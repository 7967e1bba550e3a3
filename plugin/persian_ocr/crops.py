"""Straight, clean pictures of the text in reading order, for some other engine to read."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from persian_ocr.geometry import Box, Pixels, Polygon, Transform
from persian_ocr.layout.ink import Ink
from persian_ocr.layout.strip import Strip
from persian_ocr.pipeline import Analysis
from persian_ocr.write.entry import numbered


@dataclass(frozen=True)
class Crop:
    name: str  # the id of its region, cell or line
    picture: Pixels
    corners: Polygon  # where the picture's corners lie on the page, clockwise from its top left


def _pasted(strips: list[Strip], tilt: float, ink: Ink, margin: float) -> tuple[Pixels, Box]:
    """Each line straightened by itself and put back in its place; and the box, levelled."""
    parts = []
    for strip in strips:
        picture, shown = strip.crop(ink)
        x, y = Transform.turn(tilt)(strip.thread.bend(np.array(shown.centre))) - shown.centre
        parts.append((picture, shown.moved(round(x), round(y))))
    whole = Box.union(box for _, box in parts)
    whole = whole.grown(margin * max(box.height for _, box in parts))
    canvas = np.full((whole.height, whole.width), 255, np.uint8)
    for picture, box in parts:
        place = canvas[box.moved(-whole.left, -whole.top).slices]
        np.minimum(place, picture, out=place)
    return canvas, whole


def crops(analysis: Analysis, by_line: bool) -> Iterator[Crop]:
    view = analysis.survey.view
    for (name, _), block in zip(numbered(analysis.page), analysis.blocks, strict=True):
        parts = [(f"{name}_c{slot.row}_{slot.column}", slot.rows) for slot in block.slots] or [
            (name, block.rows)
        ]
        for own, rows in parts:
            strips = [strip for row in rows for strip in row]
            groups = (
                [(f"{own}_l{n:03}", [s], s.thread.tilt) for n, s in enumerate(strips, 1)]
                if by_line
                else [(own, strips, block.tilt)]
            )
            for label, group, tilt in groups if strips else ():
                # A line wants the narrow margin of training; a block wants room for the line finder.
                picture, box = _pasted(group, tilt, analysis.found.ink, 0.1 if by_line else 0.5)
                corners = view.to_source(Transform.turn(-tilt)(box.corners))
                yield Crop(
                    label, picture, tuple((x, y) for x, y in np.rint(corners).astype(int).tolist())
                )

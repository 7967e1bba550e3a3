"""Displayed formulas: the network says where, and the ink says how far they reach."""

import cv2
import numpy as np

from persian_ocr.detect.upright import Detection
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind
from persian_ocr.raster.components import find_components, patches
from persian_ocr.raster.geometry import Box, Mask
from persian_ocr.raster.networks import EVEN_ODDS
from persian_ocr.segment.figures import grid_corners, merged, unassigned_ink
from persian_ocr.segment.segmentation import DraftRegion

# Lengths are in type sizes, unless a comment says otherwise.
_SMALLEST = 2.5  # square type sizes: three or four signs
_SLACK = (1, 0.3)  # across and down: how far the network's edge of a formula may be off
_OWN_LINE = 0.6  # a line with more than this share in a formula is part of it
_GAP = (1, 7)  # grid cells down and across: gaps between the terms of one formula


def find_formulas(found: Detection, ink: Mask, lines: list[TextLine]) -> list[DraftRegion]:
    size, step = found.view.size, found.area_step
    seen = cv2.morphologyEx(
        (found.areas[3] > EVEN_ODDS).view(np.uint8), cv2.MORPH_CLOSE, np.ones(_GAP, np.uint8)
    )
    rough = [
        Box.around(grid_corners(*cells, step))
        for cells in patches(seen, int(_SMALLEST * (size / step) ** 2))
    ]
    if not rough:
        return []
    reaches = [box.grown(*(n * size for n in _SLACK)).within(ink.shape) for box in rough]
    prose = [n for n in lines if not any(n.box.share_in(box) > _OWN_LINE for box in reaches)]
    components = find_components(unassigned_ink(ink, prose))
    parts = [Box(x, y, x + w, y + h) for x, y, w, h in components.boxes[1:].tolist()]
    regions = [
        DraftRegion(Kind.FORMULA, Box.union(clump).grown(2).corners)
        for reach in reaches
        if (clump := [part for part in parts if part.mostly_in(reach)])
    ]
    return merged(regions, size)

"""The dark edges that a scanner's lid or a book's fore-edge leaves round a page."""

import cv2
import numpy as np

from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Mask, Points

_RIM = 0.7  # type sizes: how far a border may lie from the scan's edge, or from a dark area there
_LONG = 5  # type sizes: the shortest border; no word runs this far unbroken
_SNIPPET = 6  # type sizes: a smaller image is a tight crop, so a box near its edge is real print
_SNIPPET_RIM = 3  # px: the width of the rim of such a small image


def border(ink: Mask, solid: Mask, edge: Points, size: float) -> Mask:
    """The ink that is border. Both masks are at one scale, and `edge` is the scan's outline in it."""
    reach = 2 * round(_RIM * size) + 1
    rim = np.zeros_like(solid)
    snippet = min(solid.shape) < _SNIPPET * size
    cv2.polylines(
        rim, [np.rint(edge).astype(np.int32)], True, (1,), _SNIPPET_RIM if snippet else reach
    )
    areas = find_components(solid)
    rim |= cv2.dilate(areas.mask(areas.overlap(rim) > 0), np.ones((reach, reach), np.uint8))
    strokes = find_components((ink | solid) & rim)
    return strokes.mask(strokes.boxes[:, 2:].max(1) > _LONG * size)

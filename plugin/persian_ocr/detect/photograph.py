"""Detection on a page that may be a photograph: if it is, on the sheet alone, made flat."""

import math
from dataclasses import replace

import cv2

from persian_ocr.clean.perspective import fanned, find_sheet, flattening
from persian_ocr.detect.tracing import sure_of_tilt
from persian_ocr.detect.upright import Detection, View, detect
from persian_ocr.raster.geometry import Array, Box, Pixels, Projection, contains

_ON_SHEET = 0.98  # of the text: with more beside it, the "sheet" is a shape in a design
_LONG = 12  # type sizes: a line whose tilt is sure to a fraction of a degree


def detect_sheet(gray: Pixels, chroma: Pixels | None) -> tuple[Detection, Array | None]:
    """Also returns the homography from the flat sheet back to the picture, if it was flattened."""
    found = detect(gray, chroma)
    to_source, sure = found.view.to_source, sure_of_tilt(found.paths)
    if (corners := find_sheet(gray)) is not None:
        on_it = sum(path.length for path in sure if contains(corners, to_source(path.middle)))
        corners = corners if on_it >= _ON_SHEET * sum(path.length for path in sure) else None
    if corners is None:
        long = [to_source(path.baseline) for path in sure if path.length > _LONG * path.size]
        corners = fanned(long, gray.shape)
    if corners is None:
        return found, None
    matrix, shape = flattening(corners)

    def flat(pixels: Pixels) -> Pixels:
        return cv2.warpPerspective(
            pixels, matrix, shape[::-1], flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE
        )

    return detect(flat(gray), None if chroma is None else flat(chroma)), cv2.invert(matrix)[1]


def as_photographed(view: View, back: Array, shape: tuple[int, ...]) -> View:
    """A view of the flat sheet, with its coordinates mapped to the picture of that shape."""
    to_source = Projection.after(view.to_source, back, Box(0, 0, *view.gray.shape[::-1]).centre)
    turn = math.degrees(math.atan2(-to_source.d, to_source.a))
    return replace(view, to_source=to_source, source_shape=shape, orientation=turn)

"""What is wrong with a photo, where taking it again would cure it."""

import cv2
import numpy as np

from persian_ocr.clean.lighting import reduced
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Mask, Pixels

SMALL = "its type is too small to read. Take the photo again from nearer, and keep it at full size."
BLURRED = (
    "it is too blurred to read. Take the photo again, in more light and with the camera held still."
)
GLARE = "glare hides a part of it. Take the photo again without the flash, or with the lamp to one side."

_SMALL, _TINY = (
    12,
    7.5,
)  # px a type size: dots begin to run into their letters; digits are misread surely
_SOFTEST = 0.2  # type sizes: the width of a stroke's edge, which is half of that in a sharp photo
_FAINTEST = 15  # grey levels: a page with less contrast is blank
_BURNT, _ABOVE_PAPER = 250, 18  # grey levels: where a sensor is full; and the least that glare adds
_SPOT = 3  # type sizes across: a smaller one hides no word


def _edge_width(gray: Pixels, size: float) -> float:
    """In type sizes: the strongest marks' contrast over their steepness."""
    gray = cv2.GaussianBlur(reduced(gray, min(32 / size, 1)), (0, 0), 0.6)
    size = min(size, 32)
    contrast = cv2.morphologyEx(
        gray, cv2.MORPH_GRADIENT, np.ones((int(size / 2) | 1,) * 2, np.uint8)
    )
    slopes = (np.abs(cv2.Sobel(gray, cv2.CV_16S, *way)[::2, ::2]) / 8 for way in ((1, 0), (0, 1)))
    steepest = min(float(np.quantile(slope, 0.998)) for slope in slopes)  # a shake blurs one way
    strongest = float(np.quantile(contrast[::4, ::4], 0.99))
    return strongest / max(steepest, 0.1) / size if strongest > _FAINTEST else 0


def cause_of_misreading(
    gray: Pixels, scale: float, size: float, has_lines: bool, read_badly: bool
) -> str | None:
    """The page's pixels are each `scale` of the photo's, in which its type size is `size`."""
    if has_lines and size < (_SMALL if read_badly else _TINY):
        return SMALL
    return BLURRED if read_badly and _edge_width(reduced(gray, scale), size) > _SOFTEST else None


def has_glare(gray: Pixels, text: Mask, size: float) -> bool:
    """Whether a burnt-out spot breaks into the text. `gray` is the flat page as it was lit."""
    if not text.any() or np.median(gray[text > 0]) > _BURNT - _ABOVE_PAPER:
        return False
    side = max(round(_SPOT * size), 3)
    burnt = cv2.morphologyEx(
        (gray >= _BURNT).view(np.uint8), cv2.MORPH_OPEN, np.ones((side, side), np.uint8)
    )
    block = np.zeros_like(text)
    cv2.fillConvexPoly(block, cv2.convexHull(cv2.findNonZero(text)), (1,))
    spots = find_components(burnt)
    # Where lines go on through a bright spot, nothing is hidden.
    return bool(
        ((spots.overlap(block) > spots.mass / 2) & (spots.overlap(text) < spots.mass / 4)).any()
    )

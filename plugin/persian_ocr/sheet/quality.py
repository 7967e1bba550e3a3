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

_SMALL = 12  # px: under this type size, dots begin to merge with their letters
_TINY = 7.5  # px: under this one, digits are misread with confidence
_SOFTEST = 0.2  # type sizes: the width of a stroke's edge, which is half of that in a sharp photo
_FAINTEST = 15  # grey levels: a page with less contrast is blank
_BURNT = 250  # grey level: the sensor is saturated from here
_ABOVE_PAPER = 18  # grey levels: glare is at least this much brighter than the paper
_SPOT = 3  # type sizes across: a smaller one hides no word
_MEASURED_SIZE = 32  # px: larger type is reduced to this before its sharpness is measured
_DENOISING = 0.6  # px of blur, so that sensor noise does not pass for a sharp edge
_STEEPEST, _STRONGEST = 0.998, 0.99  # the quantiles of slope and of contrast that stand for print
_LEAST_SLOPE = 0.1  # grey levels a pixel, which keeps the ratio finite on an even page
_SMALLEST_SPOT = 3  # px across, however small the type
_HIDDEN = 1 / 4  # share of a bright spot: with less of it on found lines, it hides text


def _edge_width(gray: Pixels, size: float) -> float:
    """The width of the strokes' edges in type sizes: their contrast over their slope."""
    gray = cv2.GaussianBlur(reduced(gray, min(_MEASURED_SIZE / size, 1)), (0, 0), _DENOISING)
    size = min(size, _MEASURED_SIZE)
    contrast = cv2.morphologyEx(
        gray, cv2.MORPH_GRADIENT, np.ones((int(size / 2) | 1,) * 2, np.uint8)
    )
    slopes = (np.abs(cv2.Sobel(gray, cv2.CV_16S, *way)[::2, ::2]) / 8 for way in ((1, 0), (0, 1)))
    steepest = min(
        float(np.quantile(slope, _STEEPEST)) for slope in slopes
    )  # a shake blurs one way
    strongest = float(np.quantile(contrast[::4, ::4], _STRONGEST))
    return strongest / max(steepest, _LEAST_SLOPE) / size if strongest > _FAINTEST else 0


def cause_of_misreading(
    gray: Pixels, scale: float, size: float, has_lines: bool, read_badly: bool
) -> str | None:
    """Advice if the type is too small or blurred; else None.

    `scale` is the photo's pixels for each of the page's, and `size` the type size in the photo.
    """
    if has_lines and size < (_SMALL if read_badly else _TINY):
        return SMALL
    return BLURRED if read_badly and _edge_width(reduced(gray, scale), size) > _SOFTEST else None


def has_glare(gray: Pixels, text: Mask, size: float) -> bool:
    """Whether a burnt-out spot breaks into the text. `gray` is the flat page as it was lit."""
    if not text.any() or np.median(gray[text > 0]) > _BURNT - _ABOVE_PAPER:
        return False
    side = max(round(_SPOT * size), _SMALLEST_SPOT)
    burnt = cv2.morphologyEx(
        (gray >= _BURNT).view(np.uint8), cv2.MORPH_OPEN, np.ones((side, side), np.uint8)
    )
    block = np.zeros_like(text)
    cv2.fillConvexPoly(block, cv2.convexHull(cv2.findNonZero(text)), (1,))
    spots = find_components(burnt)
    # Where lines go on through a bright spot, nothing is hidden.
    return bool(
        (
            (spots.overlap(block) > spots.mass / 2) & (spots.overlap(text) < spots.mass * _HIDDEN)
        ).any()
    )

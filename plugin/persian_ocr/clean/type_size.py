"""A first guess at the size of the body type, from the shapes alone and at any turn of the page.

The type size is the distance from the top of alef to the foot of the descenders. Every length in
the layout code is a multiple of it. Halftones and dense ornament can mislead this guess.
"""

import cv2
import numpy as np

from persian_ocr.averages import median, weighted_quantile
from persian_ocr.blots import find_blots
from persian_ocr.clean.lighting import reduced
from persian_ocr.geometry import Pixels

_LETTER_SHARE = 0.56  # of the type size: the usual shorter side of a group of joined letters
_SMALLEST_LETTER = 5  # px; when most are near this, the page has been reduced too far
_BLUR = 1  # px by which letters swell when the page is reduced fourfold or more


def _letter_side(gray: Pixels) -> float | None:
    if median(gray[::8, ::8]) < 0.75 * gray[::8, ::8].mean():  # light on dark
        gray = 255 - gray
    ink = cv2.adaptiveThreshold(gray, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 41, 22)
    blots = find_blots(ink)
    (width, height), area = blots.boxes[:, 2:].T, blots.mass
    short, long = np.minimum(width, height), np.maximum(width, height)
    # Dots and screens are nearly solid; frames and pictures are large or long.
    letter = (
        (short >= 3)
        & (area < 0.62 * width * height)
        & (long < 7 * short)
        & (long < max(gray.shape) / 2)
    )
    return weighted_quantile(short[letter], short[letter]) if letter.sum() >= 3 else None


def guess_type_size(gray: Pixels) -> float | None:
    """In pixels; None if nothing looks like a letter."""
    scale = 1.0
    while gray.size * scale**2 > 2.5e6:
        scale /= 2
    side = _letter_side(reduced(gray, scale))
    if scale < 1 and side is not None and side <= _SMALLEST_LETTER + 1:
        scale *= 2
        side = _letter_side(reduced(gray, scale))
    return None if side is None else (side - _BLUR * (scale < 0.5)) / scale / _LETTER_SHARE

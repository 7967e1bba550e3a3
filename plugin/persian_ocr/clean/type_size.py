"""A first guess at the size of the body type, from the shapes alone and at any turn of the page.

The type size is the distance from the top of alef to the foot of the descenders. Every length in
the layout code is a multiple of it. Halftones and dense ornament can mislead this guess.
"""

import cv2
import numpy as np

from persian_ocr.clean.lighting import reduced
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Pixels
from persian_ocr.raster.quantiles import median, weighted_quantiles

_LETTER_SHARE = 0.56  # the usual shorter side of a group of joined letters, in type sizes
_SMALLEST_LETTER = 5  # px; when most are near this, the page has been reduced too far
_BLUR = 1  # px by which letters swell when the page is reduced fourfold or more
_LIGHT_ON_DARK = 0.75  # a page whose median tone is under this share of its mean is light on dark
_WINDOW = 41  # px: the window of the adaptive threshold
_CONTRAST = 22  # grey levels under the window's mean from which a pixel is ink
_THINNEST = 3  # px: the least shorter side of a letter
_SOLID = 0.62  # the largest share of its box that a letter fills; dots and halftones fill more
_LONGEST = 7  # the largest aspect ratio of a letter group; frames and rules are longer
_MIDDLE = np.linspace(0.35, 0.65, 13)  # the quantiles of the letters' sides that are averaged
_MOST_PIXELS = 2.5e6  # a larger page is reduced, for speed
_FEWEST_LETTERS = 3  # fewer components give no reliable size


def _letter_side(gray: Pixels) -> float | None:
    if median(gray[::8, ::8]) < _LIGHT_ON_DARK * gray[::8, ::8].mean():
        gray = 255 - gray
    ink = cv2.adaptiveThreshold(
        gray, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, _WINDOW, _CONTRAST
    )
    components = find_components(ink)
    (width, height), area = components.boxes[:, 2:].T, components.mass
    short, long = np.minimum(width, height), np.maximum(width, height)
    letter = (
        (short >= _THINNEST)
        & (area < _SOLID * width * height)
        & (long < _LONGEST * short)
        & (long < max(gray.shape) / 2)
    )
    if letter.sum() < _FEWEST_LETTERS:
        return None
    # Sides are a few whole pixels, so their median alone would move in large steps.
    sides = short[letter]
    return float(weighted_quantiles(sides, sides, _MIDDLE).mean())


def guess_type_size(gray: Pixels) -> float | None:
    """In pixels; None if nothing looks like a letter."""
    scale = 1.0
    while gray.size * scale**2 > _MOST_PIXELS:
        scale /= 2
    side = _letter_side(reduced(gray, scale))
    while scale < 1 and side is not None and side <= _SMALLEST_LETTER + 1:
        scale *= 2
        side = _letter_side(reduced(gray, scale))
    return None if side is None else (side - _BLUR * (scale < 0.5)) / scale / _LETTER_SHARE

"""Finds a scan's blank margins, which later stages can skip.

Without them every stage has fewer pixels to process, and sees the same ones however the scan was
cropped. A margin with a speck, a shadow or a dark border in it is not blank, and stays.
"""

import cv2
import numpy as np

from persian_ocr.raster.geometry import Box, Pixels
from persian_ocr.raster.quantiles import median

_EVEN = 14  # grey levels by which blank paper may vary; the faintest ink that is read differs by 18
_DARKEST_PAPER = 128  # grey level


def rim(pixels: Pixels) -> Pixels:
    """The pixels along its four sides."""
    return np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]])


def _uneven(pixels: Pixels) -> Box:
    """The bounding box of everything that differs from the image's rim, in any channel."""
    paper = np.array([median(tones) for tones in np.atleast_2d(rim(pixels).T)])
    return Box.of(cv2.bitwise_not(cv2.inRange(pixels, paper - _EVEN, paper + _EVEN)))


def printed_part(gray: Pixels, chroma: Pixels | None) -> Box:
    """The bounding box of the content; the whole scan if it is blank or dark."""
    whole = Box(0, 0, *gray.shape[::-1])
    if median(rim(gray)) < _DARKEST_PAPER:
        return whole
    boxes = [box for plane in (gray, chroma) if plane is not None and (box := _uneven(plane)).area]
    return Box.union(boxes or [whole])

"""Evens out lighting, tints and stains.

A grey-scale closing wider than any stroke removes the writing and leaves the background, with its
edges in place. Dividing by that makes every background white. Solid areas wider than the closing
turn white too, so they are reported separately.
"""

import cv2
import numpy as np

from persian_ocr.raster.geometry import NEIGHBOURS, Pixels

_WIDEST_STROKE = 1.3  # type sizes: enough for bold type three times as large
_DARKEST_GROUND = 48  # grey level; dividing by less only magnifies noise
_GROUND_SIZE = 8  # px to a type size at which the background is estimated: strokes still show


def reduced(pixels: Pixels, scale: float) -> Pixels:
    """Resized to about that scale, by averaging. Exact halvings come first, as they are fastest."""
    size = (max(round(pixels.shape[1] * scale), 1), max(round(pixels.shape[0] * scale), 1))
    while pixels.shape[1] >= 2 * size[0] and pixels.shape[0] >= 2 * size[1]:
        if pixels.shape[0] % 2 or pixels.shape[1] % 2:
            pixels = cv2.resize(pixels, (pixels.shape[1] // 2, pixels.shape[0] // 2))
        else:
            pixels = cv2.resize(pixels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return cv2.resize(
        pixels, size, interpolation=cv2.INTER_LINEAR if scale < 1 else cv2.INTER_CUBIC
    )


def ground(gray: Pixels, size: float) -> Pixels:
    """The background: the page without its writing, at 8 pixels to a type size."""
    small = reduced(gray, min(_GROUND_SIZE / size, 1))
    side = round(_WIDEST_STROKE * min(size, _GROUND_SIZE)) | 1
    closed = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    # Dark backgrounds grow by a pixel, or their blurred edges would be taken for ink.
    return cv2.erode(closed, NEIGHBOURS)


def flatten(gray: Pixels, paper: Pixels) -> Pixels:
    """Divides `gray` by its background `paper`, which leaves the writing on white."""
    if paper.min() == 255:
        return gray.copy()
    lift = _DARKEST_GROUND - paper.clip(0, _DARKEST_GROUND)
    if lift.any():
        gray = cv2.add(gray, cv2.resize(lift, gray.shape[::-1]))
    flat = cv2.resize(paper + lift, gray.shape[::-1])
    return cv2.divide(gray, flat, flat, scale=255)

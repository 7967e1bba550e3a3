"""Boxes and rings drawn close round a number or a few words. Their sides would read as brackets."""

import cv2
import numpy as np

from persian_ocr.raster.components import Components
from persian_ocr.raster.geometry import Box, Mask

# Lengths are in type sizes, unless a comment says otherwise.
_HEIGHT = (0.85, 3.2)  # from just round a digit, to where upright sides are found as rules
_SPARSE = 0.45  # of its box: an outline with letters touching it covers less
_FILLED = 0.72  # of its box, with all that it encloses: a ring fills 0.79, and no word as much
_CONTENT = 0.03  # square type sizes of ink inside: the digit one has 0.04
_THICKEST = 0.2  # its stroke


def without_enclosures(ink: Mask, components: Components, size: float) -> Mask:
    """The ink without their strokes; `ink` itself if there are none."""
    result, (width, height) = ink, components.boxes[:, 2:].T
    likely = (
        (height > _HEIGHT[0] * size)
        & (height < _HEIGHT[1] * size)
        & (width > _HEIGHT[0] * size)
        & (components.mass < _SPARSE * width * height)
        & (components.mass > 1.5 * (width + height))
    )
    for points in components.each(likely):
        box = Box.around(points).grown(2).within(ink.shape)
        own = np.zeros((box.height, box.width), np.uint8)
        own[points[:, 1] - box.top, points[:, 0] - box.left] = 1
        contour = cv2.findContours(own, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0][0]
        if cv2.contourArea(contour) < _FILLED * box.grown(-2).area:
            continue
        filled = cv2.drawContours(np.zeros_like(own), [contour], 0, (1,), -1)
        depth = cv2.distanceTransform(np.pad(filled, 1), cv2.DIST_L2, 3)[1:-1, 1:-1]
        rings = np.ceil(depth[filled > 0]).astype(int)
        inked = np.bincount(rings, own[filled > 0])[1:] / np.maximum(np.bincount(rings)[1:], 1)
        stroke = int(np.argmax(inked < 0.4)) + 1
        if (
            stroke < _THICKEST * size + 2
            and (ink[box.slices] & filled & ~own).sum() > _CONTENT * size**2
        ):
            result = ink.copy() if result is ink else result
            result[box.slices] &= ~(own & (depth <= stroke + 1))
    return result

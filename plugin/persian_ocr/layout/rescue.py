"""Ink that no line claimed but that has the shape of writing: a lone digit, a missed word.

Each cluster becomes a doubtful line. Reading it settles whether it is one.
"""

import cv2
import numpy as np

from persian_ocr.blots import find_blots, patches
from persian_ocr.geometry import Box, Mask, Transform, halved
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.thread import Thread
from persian_ocr.layout.tracing import nearest_tilt, sure_of_tilt

_LEAST_INK = 0.018  # square type sizes: the digit one has 0.04, a full stop 0.015
_MOST = 200  # more than this are noise, and not worth the time to read


def rescue(rest: Mask, strips: list[Strip], figures: list[Box], size: float) -> list[Strip]:
    half = halved(rest)
    for box in figures:
        half[box.top // 2 : box.bottom // 2 + 1, box.left // 2 : box.right // 2 + 1] = 0
    blots = find_blots(half)
    width, height = 2 * blots.boxes[:, 2:].T / size
    letters = (4 * blots.mass > 0.012 * size**2) & (height < 3) & (width < 8)
    if not letters.any():
        return []
    half = blots.mask(letters)
    joined = cv2.dilate(half, np.ones((round(0.15 * size) | 1, round(0.4 * size) | 1), np.uint8))
    sure, found = sure_of_tilt([strip.thread for strip in strips]), []
    for ys, xs in patches(joined):
        own = half[ys, xs] > 0
        points = (
            2 * np.column_stack([xs[own], ys[own]])[:, None]
            + np.array([(0, 0), (1, 0), (0, 1), (1, 1)])
        ).reshape(-1, 2)
        points = points[(points < rest.shape[::-1]).all(1)]
        points = points[rest[points[:, 1], points[:, 0]] > 0]
        if len(points) > _LEAST_INK * size**2:
            tilt = nearest_tilt(points.mean(0), sure)
            level = Transform.turn(tilt)(points)
            box = Box.around(level)
            dots = 0.5 * size < box.width < 3 * size  # an ellipsis, at the end of a line
            if (dots or box.height > 0.3 * size) and box.height < 3 * size:
                own_size = max(0.9 * size, box.height / 1.1)
                y = box.top + 0.72 * box.height if box.height > 0.8 * size else box.bottom
                found.append(
                    Strip.of(
                        Thread.straight(tilt, box.left, box.right, y, own_size, doubtful=True),
                        points,
                    )
                )
    return sorted(found, key=lambda strip: -len(strip.ink))[:_MOST]

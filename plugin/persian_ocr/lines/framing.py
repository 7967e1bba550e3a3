"""The size and margins of a line as the network sees it, in training and in use alike."""

import cv2
import numpy as np

from persian_ocr.raster.geometry import Box, Pixels, Transform

HEIGHT = 48  # px: the network's input, so Tesseract has nothing left to rescale
_MARGIN = 4  # px above and below: a twelfth of the height, which suits stock data too
_SIDE = 8  # px at each end: the network's first and last columns are padded with noise


def frame(gray: Pixels, ink: Box) -> tuple[Pixels, Transform]:
    """Scale the `ink` part of a level line to full contrast and the standard height.

    Also returns the transform from `gray` to the result.
    """
    height = HEIGHT - 2 * _MARGIN
    width = max(1, round(ink.width * height / ink.height))
    method = cv2.INTER_AREA if ink.height > height else cv2.INTER_CUBIC
    line = cv2.resize(gray[ink.slices], (width, height), interpolation=method)
    darkest = min(int(line.min()), 200)
    stretch = ((np.arange(256) - darkest) * 255 / (255 - darkest)).clip(0, 255).astype(np.uint8)
    framed = np.full((HEIGHT, width + 2 * _SIDE), 255, np.uint8)
    framed[_MARGIN:-_MARGIN, _SIDE:-_SIDE] = cv2.LUT(line, stretch)
    transform = (
        Transform.shift(-ink.left, -ink.top)
        .then(Transform.scale(width / ink.width, height / ink.height))
        .then(Transform.shift(_SIDE, _MARGIN))
    )
    return framed, transform

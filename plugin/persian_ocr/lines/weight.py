"""How heavy the strokes of some ink are: what tells bold type from plain."""

import numpy as np

from persian_ocr.raster.geometry import Array, Points


def open_sides(ink: Points) -> Array:
    """For each pixel, how many of its four sides face the paper."""
    xs, ys = (ink - ink.min(0) + 1).T.astype(np.intp)
    width = int(xs.max()) + 2
    paper, at = np.ones((int(ys.max()) + 2) * width, np.uint8), ys * width + xs
    paper[at] = 0
    return np.asarray(paper[at - 1] + paper[at + 1] + paper[at - width] + paper[at + width])


def stroke_width(ink: Points) -> float:
    """The mean, in px: twice the ink's area over the length of its edge."""
    return 2 * len(ink) / int(open_sides(ink).sum())

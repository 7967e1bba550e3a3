"""How heavy the strokes of some ink are: what tells bold type from plain."""

from dataclasses import replace

import numpy as np

from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Array, Pixels, Points
from persian_ocr.raster.quantiles import quantile

_DARKEST = 0.1  # the quantile of a line's ink that is taken for its tone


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


def with_tone(line: TextLine, gray: Pixels) -> TextLine:
    """A heading may differ from its text in nothing but a paler or a coloured ink."""
    xs, ys = line.ink[::3].T
    ink, around = gray[ys, xs], gray[line.box.within(gray.shape).slices][::3, ::3]
    if line.path.light or not around.size:
        return line
    tone = quantile(ink, _DARKEST) / max(quantile(around, 1 - _DARKEST), 1)
    return replace(line, path=replace(line.path, tone=min(tone, 1)))

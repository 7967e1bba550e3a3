"""Lines, boxes and views that a test of one layout step places itself."""

from random import Random

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.upright import View
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Box, Transform

SIZE = 40


def text_line(y, *spans, height=30):
    """A solid word over each span."""
    ink = [(x, y - n) for start, end in spans for x in range(start, end) for n in range(height)]
    return TextLine.of(LinePath.straight(0, spans[0][0], spans[-1][1], y, SIZE), np.array(ink))


def view(gray):
    return View(gray, SIZE, 0, Transform(), gray.shape)


def random_boxes(seed, count):
    rng = Random(seed)
    return [
        Box(
            x := rng.randrange(900),
            y := rng.randrange(900),
            x + rng.randint(1, 300),
            y + rng.randint(1, 300),
        )
        for _ in range(count)
    ]

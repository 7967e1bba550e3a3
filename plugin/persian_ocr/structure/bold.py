"""Small headings. The network sees the page too reduced to be sure of bold, but the ink shows it."""

from dataclasses import replace

import numpy as np

from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.quantiles import median

_LARGER, _BOLDER = 1.05, 1.3  # a heading's type size and stroke, over the body's
_SHORTEST = 2  # type sizes: a scrap's size is unsure
_SAMPLES = 7  # lines that speak for the body


def _stroke(line: TextLine) -> float:
    """Its mean width in px: twice the ink's area over the length of its edge."""
    box = Box.around(line.ink).grown(2)
    mask = np.zeros((box.height, box.width), bool)
    mask[line.ink[:, 1] - box.top, line.ink[:, 0] - box.left] = True
    return 2 * len(line.ink) / sum(np.count_nonzero(np.diff(mask, axis=n)) for n in (0, 1))


def with_bold_headings(lines: list[TextLine], body: float) -> list[TextLine]:
    larger = [
        line
        for line in lines
        if line.size > _LARGER * body and line.length > _SHORTEST and not line.path.light
    ]
    plain = sorted((n for n in lines if n.size <= _LARGER * body), key=lambda n: -n.length)
    if not larger or len(plain) < _SAMPLES // 2:
        return lines
    usual = median([_stroke(line) for line in plain[:_SAMPLES]])
    bold = {line for line in larger if _stroke(line) > _BOLDER * usual}
    return [replace(n, path=replace(n.path, heading=1)) if n in bold else n for n in lines]

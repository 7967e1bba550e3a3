"""Whether a line is lighter or darker than its ground, where the pixels know better than the network."""

from dataclasses import replace

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.raster.geometry import Box, Pixels
from persian_ocr.raster.quantiles import median, midrange, quantile

_SHORT = 3  # type sizes: a line that shows the network only a few strokes
_SURROUNDINGS = (1, 0.5, 0.3)  # type sizes above, below and beyond such a line
_INKY = 0.25  # dark letters cover less of their surroundings than this, and a dark ground more
_LETTERS = (0.6, 0.2, 0)  # type sizes above, below and beyond a line: mostly its strokes
_TINT = (60, 215)  # grey levels: on such a ground, letters may be either
_EVEN, _GROUND = 15, 0.5  # grey levels off that tone; and the share of a tint that is within them
# The quantile that is taken for letters; their contrast over the other way's.
_STROKES, _CLEARLY = 0.05, 3


def _tones(path: LinePath, reach: tuple[float, ...], gray: Pixels) -> Pixels:
    return gray[Box.around(path.band(*reach)).within(gray.shape).slices]


def with_checked_polarity(path: LinePath, gray: Pixels) -> LinePath:
    if path.light and path.length <= _SHORT * path.size:
        # The network can take the white between two dark digits for a light stroke.
        tones = _tones(path, _SURROUNDINGS, gray)
        return replace(
            path, light=bool(not tones.size or (tones < midrange(tones)).mean() >= _INKY)
        )
    tones = _tones(path, _LETTERS, gray)[::2, ::4]
    if not tones.size or not _TINT[0] < (ground := median(tones)) < _TINT[1]:
        return path
    lighter, darker = quantile(tones, 1 - _STROKES) - ground, ground - quantile(tones, _STROKES)
    even = (np.abs(tones - np.float32(ground)) < _EVEN).mean() > _GROUND
    clear = max(lighter, darker) > _CLEARLY * max(min(lighter, darker), _EVEN / 2)
    return replace(path, light=bool(lighter > darker)) if even and clear else path

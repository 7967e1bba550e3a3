"""Checks from the pixels whether a line is light on dark, where the network is unreliable."""

from dataclasses import replace

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.raster.geometry import Box, Pixels
from persian_ocr.raster.quantiles import median, midrange, quantile

_SHORT = 3  # type sizes: a shorter line gives the network too few strokes to judge by
_SURROUNDINGS = (1, 0.5, 0.3)  # type sizes above, below and beyond such a line
_INKY = 0.25  # dark letters cover a smaller share of those surroundings; a dark background, more
_LETTERS = (0.6, 0.2, 0)  # type sizes above, below and beyond a line: mostly its strokes
_TINT = (60, 215)  # the range of background greys on which letters may be either light or dark
_EVEN = 15  # grey levels: a pixel this close to the background's tone is background
_GROUND = 0.5  # the least share of such pixels, for the background to be an even tint
_STROKES = 0.05  # the share of the darkest, or the lightest, pixels that are taken as the letters
_CLEARLY = 3  # the contrast in one direction must be this many times that in the other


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

"""Estimates the tilt of a page of short lines, such as a table, from how they align in rows."""

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.raster.quantiles import median

_OFFSETS = np.linspace(-4, 4, 81)  # the tilts that are tried, in degrees from the lines' own
_SAME_ROW = 0.12  # type sizes: the spread of the baselines in one row
_APART = 5  # type sizes between two lines' middles: nearer ones say little of the tilt
_MOST_LINES = 300
_CLEAR = 0.5  # the least number of aligned pairs per line; with fewer, the lines form no rows


def tilt_of_rows(paths: list[LinePath], tilt: float) -> float:
    """The tilt at which most pairs of lines share a baseline; or `tilt`, if none stands out."""
    middles = np.array([path.middle @ (1, 1j) for path in paths[:_MOST_LINES]])
    first, second = np.triu_indices(len(middles), 1)
    steps = (middles[first] - middles[second]) / median([path.size for path in paths])
    steps = steps[np.abs(steps) > _APART]
    drops = (steps * np.exp(1j * np.radians(tilt + _OFFSETS))[:, None]).imag
    pairs = np.exp(-0.5 * (drops / _SAME_ROW) ** 2).sum(1)
    is_clear = pairs.max() > max(_CLEAR * len(middles), 2 * np.median(pairs), 1 / _CLEAR)
    return float(tilt + _OFFSETS[pairs.argmax()]) if is_clear else tilt

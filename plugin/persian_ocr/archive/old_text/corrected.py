"""Which of a page's old glyphs stand on the lines that a person has corrected."""

from collections.abc import Iterable

import numpy as np

from persian_ocr.load.corrections import Place
from persian_ocr.page import Word
from persian_ocr.proof.places import levelling
from persian_ocr.raster.geometry import Array, Box, Points

# Lengths are in heights of the corrected line.
_ABOVE, _BELOW = 0.5, 0.45  # from its baseline; some layers stand on the foot of the line's box
_BEFORE, _AFTER = 0.5, 0.1  # beyond its left and right ends; a glyph's origin is at its left


def is_on(word: Word, place: Place) -> bool:
    level = levelling(place)
    (x, y), box = level(word.outline).mean(0), Box.around(level(place.outline))
    return bool(box.left <= x <= box.right and box.top <= y <= box.bottom)


def _on_line(origins: Points, place: Place) -> Array:
    """Which glyphs lie on the line.

    Successive glyphs at one height are taken together, since a text layer may be level where the
    scan is tilted.
    """
    level = levelling(place)
    box, (xs, ys) = Box.around(level(place.outline)), level(origins).T
    along = (xs > box.left - _BEFORE * box.height) & (xs < box.right + _AFTER * box.height)
    (x0, y0), (x1, y1) = place.baseline[0], place.baseline[-1]
    across = origins[:, int(abs(x1 - x0) >= abs(y1 - y0))]
    rows = np.cumsum(np.abs(np.diff(across, prepend=across[0])) > 1)
    off = (ys - np.interp(xs, *level(place.baseline).T)) / box.height
    mean = (np.bincount(rows, off * along) / np.bincount(rows, along).clip(1))[rows]
    return np.asarray(along & (mean > -_ABOVE) & (mean < _BELOW))


def glyphs_on(origins: Points, places: Iterable[Place]) -> tuple[tuple[int, int], ...]:
    """The glyphs on those lines, as half-open ranges of indices.

    A glyph with no known origin goes with the one before it.
    """
    known = np.flatnonzero(~np.isnan(origins[:, 0]))
    if not len(known):
        return ()
    origins = origins[known[(np.searchsorted(known, np.arange(len(origins)), "right") - 1).clip(0)]]
    chosen = np.any([_on_line(origins, place) for place in places], 0)
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
    return tuple((start, stop) for start, stop in edges.tolist())

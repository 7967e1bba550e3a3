"""Finds the halftone dots of a printed tint, so that they are not taken for letters' dots."""

import cv2
import numpy as np

from persian_ocr.raster.geometry import Mask

_FEWEST = 300  # isolated specks: a page with fewer has no tint
_BAND = 16  # px: the height of the strips that are sampled first, one in four
_AREA = 1.5  # type sizes: the side of the square in which specks are counted
_DENSE = 5  # specks per square type size from which they are a tint; dirt and worn type have fewer
_RING = np.pad(np.zeros((3, 3), np.uint8), 1, constant_values=1)
_FEWEST_SAMPLED = _FEWEST / 10  # specks in the sampled quarter of the page, with a safe margin


def _specks(mask: Mask) -> Mask:
    """Ink that fits in three pixels square, with white all round. A letter's dots are larger."""
    return cv2.subtract(mask, cv2.dilate(mask, _RING))


def screen_dots(mask: Mask, size: float) -> Mask | None:
    """The mask of halftone dots, or None if there is no tint. `mask` is at working resolution."""
    bands = mask[np.arange(len(mask)) % (4 * _BAND) < _BAND]
    if cv2.countNonZero(_specks(bands)) < _FEWEST_SAMPLED:
        return None
    specks = _specks(mask)
    if cv2.countNonZero(specks) < _FEWEST:
        return None
    side, points = round(_AREA * size), cv2.findNonZero(specks).reshape(-1, 2)
    # One pixel stands for each speck: the one with none of its others above it or to its left.
    (xs, ys), before = points.T, ((-1, -1), (0, -1), (1, -1), (-1, 0))
    later = [specks.take((ys + dy) * mask.shape[1] + xs + dx, mode="clip") for dx, dy in before]
    xs, ys = points[~np.any(later, 0)].T
    grid = np.zeros((len(mask) // side + 2, mask.shape[1] // side + 2), int)
    np.add.at(grid, (ys // side, xs // side), 1)
    # Any square lies within four of the grid's, so this tells dirt from a tint at little cost.
    if (grid[1:, 1:] + grid[1:, :-1] + grid[:-1, 1:] + grid[:-1, :-1]).max() <= _DENSE * _AREA**2:
        return None
    counts = np.zeros_like(mask)
    counts[ys, xs] = 1
    cv2.boxFilter(counts, -1, (side, side), counts, normalize=False)  # it stops at 255
    xs, ys = points.T
    specks[ys, xs] = counts[ys, xs] > _DENSE * _AREA**2
    return specks

"""The dots of a printed tint, which a sharp scan shows one by one. They are no marks of any line."""

import cv2
import numpy as np

from persian_ocr.raster.geometry import Mask

_FEWEST = 300  # lone specks on a page, to look further
_BAND = 16  # px
_AREA = 1.5  # type sizes: the side of the square in which they are counted
_DENSE = 5  # in a square type size: dirt has fewer, and so has worn type
_RING = np.pad(np.zeros((3, 3), np.uint8), 1, constant_values=1)


def _specks(mask: Mask) -> Mask:
    """Ink that fits in three pixels square, with white all round. A letter's dots are larger."""
    return cv2.subtract(mask, cv2.dilate(mask, _RING))


def screen_dots(mask: Mask, size: float) -> Mask | None:
    """None if the page has no tint. `mask` is at the working resolution."""
    bands = mask[np.arange(len(mask)) % (4 * _BAND) < _BAND]
    if cv2.countNonZero(_specks(bands)) < _FEWEST / 10:  # a quarter of the page shows enough
        return None
    specks = _specks(mask)
    if cv2.countNonZero(specks) < _FEWEST:
        return None
    side = round(_AREA * size)
    # One pixel stands for each speck.
    firsts = specks & ~cv2.dilate(specks, np.array([(1, 1, 1), (1, 0, 0), (0, 0, 0)], np.uint8))
    counts = cv2.boxFilter(firsts, cv2.CV_16U, (side, side), normalize=False)
    return np.asarray(specks & (counts > _DENSE * _AREA**2))

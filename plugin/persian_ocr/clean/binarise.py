"""Tell ink from paper on an evenly lit page.

Each threshold takes the page, its type size, and a mask at any scale of where writing is known to
be. It returns 1 for ink.
"""

from collections.abc import Callable

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Mask, Pixels
from persian_ocr.raster.quantiles import median, quantile

# Share of the darkest ink nearby; under a half, so that blurred dots and hairlines survive.
_LEVEL = 0.42
_FAINTEST_TEXT = 18  # grey levels below the paper: the faintest ink that counts
# Outside known text, ink must be this share of the usual ink; show-through is less.
_FAINTEST_ELSE = 0.4
_FAINTEST_SHARE = 0.2  # the same share inside known text; paper grain and stains are less
_USUAL_INK = 0.95  # the quantile of darkness that is taken as the usual ink, if no text is known
_CELLS = 4  # grid cells to a type size, for the map of the darkest ink
_NEARBY = (5, 7)  # cells down and across in which that ink is sought: about one line
_SMOOTHING = (3, 3)  # cells over which the map is blurred, so that the threshold has no steps
_K, _SAUVOLA_RANGE = 0.2, 128  # the constants k and R of Sauvola's and Niblack's formulas


def adaptive(flat: Pixels, size: float, text: Mask) -> Mask:
    """Thresholds against the darkest ink nearby. Inside known text, even faint ink counts."""
    step = max(min(round(size / _CELLS), *flat.shape), 1)
    darkest = (
        255 - cv2.erode(flat, np.ones((step, step), np.uint8))[step // 2 :: step, step // 2 :: step]
    )
    peak = cv2.blur(cv2.dilate(darkest, np.ones(_NEARBY, np.uint8)), _SMOOTHING)
    known = cv2.resize(text, peak.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0
    usual = median(peak[known]) if known.any() else quantile(peak, _USUAL_INK)
    floor = np.where(
        known,
        max(_FAINTEST_TEXT, _FAINTEST_SHARE * usual),
        max(2 * _FAINTEST_TEXT, _FAINTEST_ELSE * usual),
    )
    threshold = (255 - np.maximum(_LEVEL * peak, floor)).astype(np.uint8)
    return (flat < cv2.resize(threshold, flat.shape[::-1])).view(np.uint8)


def otsu(flat: Pixels, size: float, text: Mask) -> Mask:
    """One threshold for the whole page, by Otsu's method."""
    level, _ = cv2.threshold(flat, 0, 1, cv2.THRESH_OTSU)
    return (flat <= min(level, 255 - _FAINTEST_TEXT)).view(np.uint8)


def _local(flat: Pixels, size: float) -> tuple[Array, Array]:
    """Mean and standard deviation in a window of about one line."""
    window = (round(size) | 1,) * 2
    mean = cv2.boxFilter(flat, cv2.CV_32F, window)
    return mean, np.sqrt(np.maximum(cv2.sqrBoxFilter(flat, cv2.CV_32F, window) - mean**2, 0))


def sauvola(flat: Pixels, size: float, text: Mask) -> Mask:
    """mean x (1 + k (deviation / 128 - 1)), with k = 0.2."""
    mean, deviation = _local(flat, size)
    return (flat < mean * (1 + _K * (deviation / _SAUVOLA_RANGE - 1))).view(np.uint8)


def niblack(flat: Pixels, size: float, text: Mask) -> Mask:
    """mean - 0.2 deviation. Blank windows are left blank; the bare formula fills them with noise."""
    mean, deviation = _local(flat, size)
    return ((flat < mean - _K * deviation) & (flat < 255 - 2 * _FAINTEST_TEXT)).view(np.uint8)


THRESHOLDS: dict[str, Callable[[Pixels, float, Mask], Mask]] = {
    "auto": adaptive,
    "otsu": otsu,
    "sauvola": sauvola,
    "niblack": niblack,
}

"""The size and margins of a line as the network sees it, in training and in use alike.

Our networks get a fixed band about the baseline, scaled by the type size, so that a lone zero
stays a dot and small letters stay small. Other language data gets the box round the ink.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from persian_ocr.raster.geometry import Box, Pixels, Transform
from persian_ocr.raster.quantiles import quantile

HEIGHT = 48  # px: the network's input, so Tesseract has nothing left to rescale
STEP = 4  # px of that input for each of the network's outputs
INK_MARGIN = 4  # px above and below a box round the ink: a twelfth of the height suits stock data
SIDE = 8  # px at each end: the network's first and last columns are padded with noise
_ROOMIEST = 1.15  # the most that a band is enlarged to take in high or low marks
_FAINTEST = 200  # grey level: anything paler is not stretched to black
_BLACK = 0.15  # the quantile of the strokes' tones that is stretched to black


@dataclass(frozen=True)
class Band:
    """What a network sees of a line."""

    above: float  # type sizes over the baseline
    below: float  # type sizes under it
    # The horizontal stretch, since each letter needs two or three of the network's steps.
    stretch: float
    masked: bool = True  # other lines' ink is taken out

    def rows(self, size: float) -> tuple[int, int]:
        """The top and the bottom, in px down from the baseline."""
        return -max(round(self.above * size), 1), round(self.below * size)

    def fitted(self, size: float, top: float, bottom: float) -> float:
        """The type size to frame by, for ink from `top` to `bottom` px below the baseline.

        Some faces set their vowel marks outside the band, which is then enlarged a little.
        """
        wanted = max(-top / self.above, bottom / self.below)
        return min(max(wanted, size), _ROOMIEST * size) if self.masked else size


NASKH = Band(1.04, 0.52, 1.1)
# Nastaliq lines interlock, and the network tells their ink apart better than the layout does.
NASTALIQ = Band(1.2, 0.58, 2, masked=False)


def _full_contrast(line: Pixels) -> Pixels:
    """Stretches the darker strokes to black.

    A single speck or noisy paper does not set the level.
    """
    columns = line.min(0)
    strokes = columns[columns <= (int(columns.min()) + 255) // 2]
    black = min(quantile(strokes, _BLACK), _FAINTEST)
    tones = ((np.arange(256) - black) * 255 / (255 - black)).clip(0, 255)
    return cv2.LUT(line, tones.round().astype(np.uint8))


def frame(
    gray: Pixels, shown: Box, margin: int = 0, stretch: float = 1
) -> tuple[Pixels, Transform]:
    """The `shown` part of a level line, at full contrast and the standard height.

    Also returns the transform from `gray` to the result.
    """
    height = HEIGHT - 2 * margin
    width = max(1, round(shown.width * stretch * height / shown.height))
    line = gray[shown.slices]
    # One axis at a time, since one may shrink while the other grows.
    for size, shrinks in (
        ((shown.width, height), height < shown.height),
        ((width, height), width < shown.width),
    ):
        line = cv2.resize(line, size, interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_CUBIC)
    framed = np.full((HEIGHT, width + 2 * SIDE), 255, np.uint8)
    framed[margin : HEIGHT - margin, SIDE:-SIDE] = _full_contrast(line)
    transform = (
        Transform.shift(-shown.left, -shown.top)
        .then(Transform.scale(width / shown.width, height / shown.height))
        .then(Transform.shift(SIDE, margin))
    )
    return framed, transform

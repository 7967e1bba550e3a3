"""Runs the sheet network, which looks at the whole picture, much reduced."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image

from persian_ocr.clean.lighting import reduced
from persian_ocr.detect.channels import MULTIPLE
from persian_ocr.detect.u_net import as_cells, shipped, unfolded
from persian_ocr.load.scan import Scan
from persian_ocr.raster.geometry import Array, Pixels
from persian_ocr.raster.networks import sigmoid

SIDE = 256  # px: the picture is reduced to about the area of this square
_LONGEST = 2.6  # length over width: a longer picture is squeezed to this
_UNLIKELY = 0.05  # under this probability of a photo, one run of the network is enough
_LOOKS = ((2, 0.8), (1, 0), (3, 0.8))  # quarter turns; and px of blur, which hides a desk's grain

# The network's outputs are logits. The first three come for each quarter of a cell.
PAPER, GUTTER, COVERED = slice(0, 4), slice(4, 8), slice(8, 12)
CAMERA = 12  # its mean over the picture
COUNT = 13


@dataclass(frozen=True)
class Glance:
    """Probabilities. The maps are coarse, and span the whole picture."""

    paper: Array  # the top sheet or the open book, under a thumb too
    gutter: Array
    covered: Array  # paper that a thumb hides
    camera: float  # that it is a photo, and no scan or screenshot


def input_size(width: int, height: int) -> tuple[int, int]:
    stretch = math.sqrt(min(max(width / height, 1 / _LONGEST), _LONGEST))
    across, down = (round(side / MULTIPLE) for side in (SIDE * stretch, SIDE / stretch))
    return across * MULTIPLE, down * MULTIPLE


def planes(gray: Pixels, rgb: Pixels | None) -> Array:
    """The network's input, from copies of a picture that need not be of one size."""
    width, height = input_size(*gray.shape[::-1])
    gray = cv2.resize(gray, (width, height), interpolation=cv2.INTER_AREA)
    if rgb is None:
        return as_cells(gray, None)
    half = cv2.resize(rgb, (width // 2, height // 2), interpolation=cv2.INTER_AREA)
    return as_cells(gray, cv2.cvtColor(half, cv2.COLOR_RGB2YCrCb)[..., 1:])


def _look(gray: Pixels, rgb: Pixels | None, quarters: int, blur: float) -> Array:
    """The logits of paper, gutter, cover and camera, for the picture turned and blurred as given."""

    def shown(pixels: Pixels) -> Pixels:
        pixels = np.ascontiguousarray(np.rot90(pixels, quarters))
        return (
            cv2.GaussianBlur(pixels, (0, 0), blur * math.sqrt(len(pixels) * pixels.shape[1]) / SIDE)
            if blur
            else pixels
        )

    logits = shipped(__package__, "sheet")(planes(shown(gray), None if rgb is None else shown(rgb)))
    maps = [unfolded(logits[n]) for n in (PAPER, GUTTER, COVERED, [CAMERA] * 4)]
    return np.rot90(np.array(maps), -quarters, (1, 2))


def glance(scan: Scan) -> Glance:
    size = input_size(*scan.image.size)
    # Whole halvings first: they are far quicker than averaging by any other ratio.
    halvings = int(math.log2(max(min(np.divide(scan.image.size, size)), 1)))
    gray, rgb = reduced(scan.gray, 0.5**halvings) if halvings else scan.gray, None
    if scan.image.mode == "RGB":
        # Sixteen samples for each cell of colour, or a desk's fine grain would turn into blotches.
        rgb = np.asarray(scan.image.resize((2 * size[0], 2 * size[1]), Image.Resampling.NEAREST))
    first = _look(gray, rgb, 0, 0)
    # A flat scan of one page is plain at once. Anything else is worth some more looks.
    plain = sigmoid(first[-1].mean()) < _UNLIKELY and first[1].max() < 0
    logits = first if plain else np.mean([first, *(_look(gray, rgb, *how) for how in _LOOKS)], 0)
    paper, gutter, covered = sigmoid(logits[:-1])
    return Glance(paper, gutter, covered, float(sigmoid(logits[-1].mean())))

"""Whether a page is blank: it holds only specks, and print that shows through from its back.

When in doubt the page is kept. Pictures and rules that show through count as content.
"""

from dataclasses import replace

import cv2
import numpy as np
from PIL import ImageOps

from persian_ocr.clean.lighting import reduced
from persian_ocr.load.scan import Scan
from persian_ocr.options import Options
from persian_ocr.page import Kind, Page
from persian_ocr.pipeline.whole_page import analyse
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Array, Box, Mask, fill
from persian_ocr.raster.quantiles import median
from persian_ocr.structure.analysis import Analysis

# Lengths are in px of a copy with this longer side: about a quarter of a millimetre each.
_SIDE = 1200
_GROUND = 61  # the width over which the paper's tone is taken to be even
_RIM = 24  # the width of the edge that is ignored, as scanners leave marks there
_SPECK = 10  # a mark up to this length is a speck
_NEAR = 5  # marks this close to each other count as one
_FAINTEST = 0.06  # the share of the paper's light that the faintest mark absorbs
_PALE = 0.42  # the most that show-through absorbs
_COLOURED = 0.07  # a mark whose channels differ by more than this share of the light is coloured
_STAMP = 40  # a faint mark as wide and as high as this is a stamp or a drawing
_INKED = 0.04  # the least share of a word's box that is dark; a mere speck covers less
_SURE = 0.8  # the confidence from which a word or a line counts as real text
_PAPER_REDUCTION = 4  # the paper's tone is estimated on a copy that is this many times smaller
# Share of a mark's darkness by which its channels may differ, though it is grey.
_COLOUR_NOISE = 1 / 4
# Type sizes above, below and beyond a line, within which marks are its own.
_ROUND_LINE = (1.3, 0.9, 1)


def _darkness(scan: Scan) -> Array:
    """For each pixel and channel, the share of the paper's light that is absorbed."""
    small = cv2.blur(reduced(scan.pixels, _SIDE / max(scan.gray.shape)), (2, 2))
    paper = cv2.resize(
        cv2.medianBlur(reduced(small, 1 / _PAPER_REDUCTION), _GROUND // _PAPER_REDUCTION),
        small.shape[1::-1],
    )
    return np.atleast_3d(1 - (small + np.float32(1)) / (paper + np.float32(1)))


def _longest(marks: Mask, both_ways: bool = False) -> int:
    """The longer side of the largest mark; with `both_ways`, the largest shorter side."""
    sizes = find_components(
        cv2.dilate(marks.view(np.uint8), np.ones((_NEAR, _NEAR), np.uint8))
    ).boxes[:, 2:]
    return int((sizes.min(1) if both_ways else sizes.max(1)).max(initial=0)) - _NEAR + 1


def _has_own_text(scan: Scan, page: Page, options: Options) -> bool:
    """Whether some line reads confidently, and better than its mirror image.

    Text that shows through from the back reads better mirrored.
    """
    sure = [line for line in page.lines if (line.confidence or 0) > _SURE and len(line.text) > 1]
    if not sure:
        return False
    mirror = replace(scan, image=ImageOps.mirror(scan.image), gray=cv2.flip(scan.gray, 1))
    back = [
        (Box.around([(page.width - x, y) for x, y in line.outline]), line.confidence or 0)
        for line in analyse(mirror, options).page.lines
    ]
    return any(
        not any(line.box.mostly_in(box) and other > (line.confidence or 0) for box, other in back)
        for line in sure
    )


def is_blank(scan: Scan, analysis: Analysis, options: Options) -> bool:
    page, view = analysis.page, analysis.detection.view
    if any(region.kind is Kind.PICTURE for region in page.regions):
        return False
    darkness = _darkness(scan)
    darkness[:_RIM] = darkness[-_RIM:] = darkness[:, :_RIM] = darkness[:, -_RIM:] = 0
    deepest = np.abs(darkness).max(2)
    coloured = np.ptp(darkness, axis=2) > _COLOURED + deepest * _COLOUR_NOISE
    if _longest(deepest > _PALE) > _SPECK or _longest(coloured, True) > _SPECK:
        return False
    scale, lines = len(deepest) / len(scan.gray), np.zeros(deepest.shape, np.uint8)
    for path in analysis.detection.paths:
        fill(lines, view.to_source(path.band(*_ROUND_LINE)) * scale)
    if _longest((deepest > _FAINTEST) & (lines == 0), True) >= _STAMP:
        return False
    # A page number may be as small as a blot, or stand in the rim; but it is dark, and it reads.
    paper = median(scan.gray[::9, ::9].ravel())
    for word in (word for line in page.lines for word in line.words):
        dark = scan.gray[word.box.within(scan.gray.shape).slices] < (1 - _PALE) * paper
        if (
            word.confidence > _SURE
            and any(map(str.isalnum, word.text))
            and dark.sum() > _INKED * dark.size
        ):
            return False
    # With nothing read, pale lines may be the page's own.
    return (
        not analysis.detection.paths
        if options.layout_only
        else not _has_own_text(scan, page, options)
    )

"""Shirali-Shahreza's ink spread: each component bleeds by its mass, and what touches is a block.

Discs know no direction, so the blocks are the same at any rotation. Frames and the bodies of
pictures are too large to be letters and a grey screen's dots too small, so text inside them is
found. It fails where a gutter is narrower than the space between lines.
"""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.detect.upright import View
from persian_ocr.raster.geometry import Array
from persian_ocr.segment.papers.profiles import lines_in, skew
from persian_ocr.segment.papers.shared_steps import CleanPage, clean_page, finish_segmentation
from persian_ocr.segment.segmentation import Segmentation

_SPREAD = 2.25  # radius = this x mass / type size: the paper's mass / 20 at a size of 45 px
_TITLE = 1.6  # type sizes: a larger component is in a title
_TITLE_SHARE = 0.4  # the share of the spread that a title gets
_RADII = (0.3, 0.38, 0.46, 0.7, 1.0)  # type sizes; body type takes only the first three
_CELLS = 14  # cells to a type size, in the grid on which ink spreads


def blocks(page: CleanPage) -> Array:
    """The block of each letter, from 1. One distance transform serves all of one radius."""
    size = page.view.size
    title = page.components.boxes[:, 2:].min(1) > _TITLE * size
    radius = _SPREAD * page.components.mass / size**2 * np.where(title, _TITLE_SHARE, 1)
    grade = np.minimum(np.searchsorted(_RADII, radius), np.where(title, len(_RADII) - 1, 2))
    step = size / _CELLS
    wet = np.zeros([int(n / step) + 1 for n in page.mask.shape], np.uint8)
    for number in set(grade[page.letters].tolist()):
        dry = np.ones_like(wet)
        xs, ys = (page.components.pixels(page.letters & (grade == number)) / step).astype(int).T
        dry[ys, xs] = 0
        wet |= cv2.distanceTransform(dry, cv2.DIST_L2, 5) <= _RADII[number] * _CELLS
    return page.read_off(cv2.connectedComponents(wet, connectivity=4)[1], step) * page.letters


def segment(view: View, threshold: str) -> Segmentation:
    page, paths = clean_page(view, threshold), []
    for block, (members, points) in enumerate(page.grouped(blocks(page))):
        size = page.size_of(members)
        paths += [replace(path, block=block) for path in lines_in(points, skew(points, size), size)]
    return finish_segmentation(page, paths, text_in_figures=True)

"""Redraws words that are printed light on a dark patch in the middle of an ordinary line."""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.upright import View
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Box, Pixels
from persian_ocr.raster.quantiles import median, quantile

# Lengths are in type sizes, unless a comment says otherwise.
_CELLS = 8  # cells to a type size, in the grid on which patches are sought
_PAPER = 0.9  # the quantile of the page that is taken as the paper's tone
_DARK = 0.72  # a patch is darker than this share of that tone
_HEIGHT = (0.85, 2.4)  # the range of a patch's height
_NARROWEST = 1.3  # its least width
_FILLED = 0.6  # the least share of its box that is dark; only the letters are light
_CONVEX = 0.92  # the least share of its convex hull that its outline encloses
_TALLEST = 0.9  # a patch is taller than this many of its line's type sizes; a round letter is not
_BESIDE = 1.5  # from the patch to the rest of its line
# The least share of light pixels in a patch; with fewer, its letters are dark on a tint.
_LIGHTER = 0.04
_MIDDLE = 0.2  # from a baseline up to the middle of its letters
_EDGE = np.ones((5, 5), np.uint8)  # the kernel that covers a patch's blurred edge
_LETTER_TONE = 0.99  # the quantile of a patch that is taken as the tone of its letters
_MIDDLE_BAND = 0.05  # the height of the band along that middle, which must meet the patch's row
_LIGHT_LINE = 4  # a light line this many times as long as the patch is light all along
_PADDING = 1 / 3  # from a patch's edge to its letters


def _patches(view: View, paper: float) -> list[Box]:
    step = max(round(view.size / _CELLS), 1)
    components = find_components((view.gray[::step, ::step] < _DARK * paper).view(np.uint8))
    width, height = components.boxes[:, 2:].T * step / view.size
    likely = (height > _HEIGHT[0]) & (height < _HEIGHT[1]) & (width > _NARROWEST)
    likely &= components.mass > _FILLED * components.boxes[:, 2:].prod(1)
    return [
        Box(left, top, left + wide, top + high).grown(step).within(view.gray.shape)
        for left, top, wide, high in (components.boxes[likely] * step).tolist()
    ]


def _turn_dark(tones: Pixels, paper: float, size: float) -> bool:
    """If the patch has light letters, redraws them black on paper and returns True.

    `size` is the type size of its line.
    """
    tone = median(tones)
    dark = (tones < (tone + paper) / 2).view(np.uint8)
    edges = cv2.findContours(dark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if not edges:
        return False
    edge = max(edges, key=cv2.contourArea)
    patch = cv2.drawContours(np.zeros_like(dark), [edge], 0, (1,), -1)
    hull = cv2.fillConvexPoly(np.zeros_like(dark), cv2.convexHull(edge), (1,))
    inner = cv2.erode(hull, _EDGE, borderValue=(0,)) > 0
    # Bold letters enclose white too, but their outline is not convex. A blot encloses none.
    solid = patch.sum() > _CONVEX * hull.sum() and cv2.boundingRect(edge)[3] > _TALLEST * size
    if not solid or not inner.any() or not _LIGHTER < 1 - dark[patch > 0].mean() < 1 - _FILLED:
        return False
    if (contrast := quantile(tones[inner], _LETTER_TONE) - tone) <= 0:
        return False
    cover = ((tones - np.float32(tone)) / contrast).clip(0, 1)
    np.copyto(
        tones,
        paper * (1 - cover * inner),
        "unsafe",
        cv2.dilate(hull, _EDGE) > 0,
    )
    return True


def with_dark_words(view: View, paths: list[LinePath]) -> tuple[View, list[LinePath]]:
    """Returns the view with such words redrawn, and the paths joined across each of them."""
    paper, gray = quantile(view.gray[::16, ::16], _PAPER), view.gray
    for patch in _patches(view, paper):
        row = patch.grown(_BESIDE * view.size, 0)
        near = [
            p
            for p in paths
            if Box.around(p.band(_MIDDLE + _MIDDLE_BAND, -_MIDDLE)).share_in(row) > 0
        ]
        beyond = [
            p
            for p in near
            if not p.doubtful and p.length > patch.x_overlap(Box.around(p.baseline)) + p.size
        ]
        if not beyond or (
            len(beyond) == 1 and beyond[0].light and beyond[0].length > _LIGHT_LINE * patch.width
        ):
            continue
        gray = gray.copy() if gray is view.gray else gray
        main = max(beyond, key=lambda path: path.length)
        beside = quantile(view.gray[row.within(gray.shape).slices], _PAPER)  # it may lie in shade
        if _turn_dark(gray[patch.slices], beside, main.size):
            points = np.vstack(
                [patch.grown(-view.size * _PADDING).corners, *(p.baseline for p in near)]
            )
            along = main.straighten(points)[:, 0]
            whole = replace(main.part(along.min(), along.max()), light=False)
            paths = [*(path for path in paths if path not in near), whole]
    return replace(view, gray=gray), paths

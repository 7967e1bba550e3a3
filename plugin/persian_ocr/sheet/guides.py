"""Finds rules and margins, which are straight on a flat page and so guide the flattening."""

from collections.abc import Iterator
from itertools import combinations

import cv2
import numpy as np

from persian_ocr.raster.components import patches
from persian_ocr.raster.geometry import Pixels, Points

# In px of a page that is nearly flat, and has this longer side.
RULES_SIDE = 1100
_THICKEST = 5  # the thickest rule
_PIECE = 21  # a length over which a rule that is tilted by 8 degrees still looks level
_SHORTEST = 90  # the shortest rule
_DARKER = 0.1  # a rule is darker than the paper beside it by this share
_FLUSH = 0.25  # type sizes: a line that ends this near to a margin is on it
_FLUSH_LINES = 7  # the fewest lines that make a margin
_FLUSH_SHARE = 0.35  # and their least share of all lines
_MOST_LINES = 60  # the most lines whose ends are tried in pairs
_ALONG = (5, 1)  # the blur along a rule, which closes the gaps that noise leaves in it
_CLEAN = 0.8  # the share of a rule's length that no letter or other rule may touch


def level_rules(gray: Pixels) -> Iterator[Points]:
    gray = cv2.blur(gray, _ALONG)
    paper = cv2.morphologyEx(gray, cv2.MORPH_CLOSE, np.ones((_THICKEST + 2, 1), np.uint8))
    depth = cv2.subtract(paper, gray)
    dark = cv2.dilate((depth > _DARKER * paper).view(np.uint8), np.ones((2, 1), np.uint8))
    for ys, xs in patches(
        cv2.morphologyEx(dark, cv2.MORPH_OPEN, np.ones((1, _PIECE), np.uint8)), _SHORTEST
    ):
        columns, weights = xs - xs.min(), depth[ys, xs] + 1e-3
        # Where it is thicker, a letter or another rule touches it.
        thin = np.bincount(columns) <= _THICKEST + 1
        if thin.sum() >= max(_SHORTEST, _CLEAN * len(thin)):
            heights = np.bincount(columns, ys * weights) / np.bincount(columns, weights)
            yield np.column_stack([np.arange(len(thin)) + xs.min(), heights])[thin] + 0.5


def rules(gray: Pixels) -> list[Points]:
    """The horizontal and vertical rules."""
    upright = level_rules(np.ascontiguousarray(gray.T))
    return [*level_rules(gray), *(rule[:, ::-1] for rule in upright)]


def margins(baselines: list[Points], size: float) -> Iterator[Points]:
    """The ends of lines that stand flush, on either side, in order along the margin."""
    if len(baselines) < _FLUSH_LINES:
        return
    for end in (0, -1):
        ends = np.array([baseline[end] for baseline in baselines]) @ (1, 1j)
        tried = ends[:: len(ends) // _MOST_LINES + 1]
        first, second = np.array(list(combinations(tried, 2))).T
        way = (second - first) / np.abs(second - first).clip(1e-6)
        placed = (ends - first[:, None]) * way.conj()[:, None]
        flush = (np.abs(placed.imag) < _FLUSH * size) & (np.abs(second - first) > size)[:, None]
        best = int(flush.sum(1).argmax())
        if flush[best].sum() >= max(_FLUSH_LINES, _FLUSH_SHARE * len(ends)):
            found = ends[flush[best]][np.argsort(placed[best].real[flush[best]])]
            yield np.column_stack([found.real, found.imag])

"""Redraws light letters with a dark outline, as on subtitles and posters, as solid black letters."""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.upright import View
from persian_ocr.raster.geometry import Box, Mask, Pixels
from persian_ocr.raster.grouping import connected, near_pairs
from persian_ocr.raster.quantiles import median, quantile

_WHOLE = (1.1, 0.65, 0.4)  # type sizes above, below and beyond a line, which hold its rims
_SAMPLE = 8  # type sizes: the length of a line that is examined
# The outline's threshold between black and white; low, as the background may be dark too.
_RIM = 0.3
# The least share of the band that is open background; with less, it is plain light on dark.
_OUTSIDE = 0.3
# The least enclosed pixels per dark pixel; the counters of Arabic letters reach half of it.
_HOLLOW = 0.42
# The least ratio of perimeter squared over 4 pi to area: 1 for a disc, more for strokes.
_WINDING = 2.2
_CONVEX = 0.7  # a patch that fills more of its convex hull is a box or a ring, and not strokes
_SHORTEST = 2  # type sizes: a ring or a zero is hollow too
_FILL = 20  # grey levels: an enclosed patch this much darker than the letters is background
_LETTER_TONE = 0.8  # the quantile of the enclosed pixels that is taken as the letters' tone
_SOFTENING = 0.6  # px of blur, which gives the redrawn letters the soft edges of a scan
_RIM_GAP = 5  # px: rims this close together are erased as one


def _parts(tones: Pixels) -> tuple[Mask, Mask]:
    """The dark pixels, and the light ones that they enclose."""
    black, white = int(tones.min()), int(tones.max())
    dark = tones < black + _RIM * (white - black)
    light = cv2.copyMakeBorder((~dark).view(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=(1,))
    cv2.floodFill(light, None, (0, 0), (0,))
    return dark, light[1:-1, 1:-1] > 0


def _are_strokes(enclosed: Mask) -> bool:
    """Whether the patches are long and thin, as strokes are.

    The counters of Latin letters are round.
    """
    edges = cv2.findContours(enclosed.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    round_area = sum(cv2.arcLength(edge, True) ** 2 for edge in edges) / (4 * np.pi)
    return bool(round_area > _WINDING * np.count_nonzero(enclosed))


def _is_boxed(enclosed: Mask) -> bool:
    """Whether it is mostly one convex patch: the paper in a box or a ring round dark letters."""
    edges = cv2.findContours(enclosed.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    largest = max(edges, key=cv2.contourArea)
    area, hull = cv2.contourArea(largest), cv2.contourArea(cv2.convexHull(largest))
    return bool(2 * area > np.count_nonzero(enclosed) and area > _CONVEX * hull)


def _is_outlined(path: LinePath, gray: Pixels) -> bool:
    middle, half = sum(path.span) / 2, min(_SAMPLE * path.size, path.length) / 2
    box = Box.around(path.part(middle - half, middle + half).band(*_WHOLE)).within(gray.shape)
    if path.length < _SHORTEST * path.size or not box.area:
        return False
    parts = _parts(gray[box.slices])
    dark, enclosed = map(np.count_nonzero, parts)
    hollow = enclosed > _HOLLOW * dark > 0 and box.area - dark - enclosed > _OUTSIDE * box.area
    return bool(hollow) and _are_strokes(parts[1]) and not _is_boxed(parts[1])


def _make_solid(tones: Pixels) -> None:
    dark, enclosed = _parts(tones)
    if not enclosed.any() or not (outside := ~dark & ~enclosed).any():
        return
    ground, white = median(tones[outside]), quantile(tones[enclosed], _LETTER_TONE)
    count, labels = cv2.connectedComponents(enclosed.view(np.uint8), connectivity=4)
    brightest = np.zeros(count, np.uint8)
    np.maximum.at(brightest, labels[enclosed], tones[enclosed])
    letters = enclosed & (brightest[labels] > white - _FILL)
    cover = cv2.GaussianBlur(
        np.where(letters, tones / np.float32(white), np.float32(0)), (0, 0), _SOFTENING
    )
    rims = cv2.dilate(
        cv2.bitwise_or(dark.view(np.uint8), enclosed.view(np.uint8)),
        np.ones((_RIM_GAP, _RIM_GAP), np.uint8),
    )
    count, labels = cv2.connectedComponents(rims)
    letter_parts = np.isin(labels, np.unique(labels[letters]))
    np.copyto(tones, ground * (1 - cover.clip(0, 1)), "unsafe", letter_parts)


def with_solid_letters(view: View, paths: list[LinePath]) -> tuple[View, list[LinePath]]:
    """Returns the view with outlined letters redrawn in black, and the updated paths."""
    outlined = [path for path in paths if _is_outlined(path, view.gray)]
    if not outlined:
        return view, paths
    gray, boxes = view.gray.copy(), [Box.around(path.band(*_WHOLE)) for path in outlined]
    for group in connected(len(boxes), near_pairs(boxes)):
        _make_solid(gray[Box.union(boxes[n] for n in group).within(gray.shape).slices])
    solid = [
        replace(path, light=False, doubtful=False) if path in outlined else path for path in paths
    ]
    return replace(view, gray=gray), solid

"""Finds lines that run up or down an upright page: captions, column heads, a title in a margin.

The network gives such text a low probability, or misses it. So each candidate area is turned both
ways, and run through the network again.
"""

from collections.abc import Iterator

import cv2
import numpy as np

from persian_ocr.detect import channels
from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.network import Maps, predict
from persian_ocr.detect.tracing import trace
from persian_ocr.raster.components import patches
from persian_ocr.raster.geometry import Box, Mask, Pixels, Transform, bounds, contains, fill
from persian_ocr.raster.networks import EVEN_ODDS

_SUSPECT = 0.12  # the probability of turned text from which an area is a candidate
_SURE = 0.8  # the same, inside a picture, where false alarms are common
_LEAST = 6  # map cells in the smallest candidate: a short word
_MOST = 12  # the most candidates that are tried on a page
_LARGEST = 0.15  # share of the page: a larger area is a picture or a border
_MARK = 60  # grey levels of change within a cell, from which it holds ink
_STACK = (11, 2)  # cells down and across: the smallest extent of a turned line
_WHOLE = (1.2, 0.7, 0.6)  # type sizes above, below and beyond a line, with all of its marks
_GATHER = (13, 5)  # cells down and across over which candidate cells are clustered
_CONTEXT = (1.5, 7)  # type sizes of context beside a candidate, and beyond its ends
_UPRIGHT = 0.75  # the least probability that a line found after turning is the right way up
# Type sizes: the shortest such line, as one tall letter on its side looks like a word.
_SHORTEST = 2
# Type sizes above, below and beyond such a line, within which other lines are dropped.
_BAND = (0.8, 0.4, 0.3)
_STACK_GAP = (5, 1)  # cells down and across: gaps between turned words that are closed
_FLATTEST = 4  # width over height: a flatter place holds no turned text
_BODY = (0.4, 0)  # type sizes above and below a baseline: where its turn is read from the map


def _unexplained(paths: list[LinePath], maps: Maps, gray: Pixels) -> Mask:
    """The cells of tall, narrow stacks of marks that are in no line and no figure."""
    n, shape = channels.CELL, maps.size.shape
    change = cv2.morphologyEx(gray, cv2.MORPH_GRADIENT, np.ones((n, n), np.uint8))[
        n // 2 :: n, n // 2 :: n
    ]
    marks = np.zeros(shape, np.uint8)
    marks[: len(change), : change.shape[1]] = change > _MARK
    marks[maps.area[1] + maps.area[2] > EVEN_ODDS] = 0
    for path in paths:
        if path.length > _SHORTEST * path.size:
            fill(marks, path.band(*_WHOLE) / 2, 0)
    stacks = cv2.morphologyEx(marks, cv2.MORPH_CLOSE, np.ones(_STACK_GAP, np.uint8))
    stacks = cv2.morphologyEx(stacks, cv2.MORPH_OPEN, np.ones(_STACK, np.uint8))
    # A rule or an edge changes only across itself.
    along = np.zeros(shape, np.uint8)
    steps = cv2.morphologyEx(gray, cv2.MORPH_GRADIENT, np.ones((n, 1), np.uint8))[
        n // 2 :: n, n // 2 :: n
    ]
    along[: len(steps), : steps.shape[1]] = steps > _MARK
    return stacks & along


def _gathered(cells: Mask) -> list[tuple[int, Box]]:
    """Each cluster's count of cells, and its box."""
    return [
        (int(cells[ys, xs].sum()), Box.around(np.column_stack([xs, ys]) * channels.CELL))
        for ys, xs in patches(cv2.dilate(cells, np.ones(_GATHER, np.uint8)))
    ]


def _places(paths: list[LinePath], maps: Maps, gray: Pixels) -> list[Box]:
    turned = maps.turn[2] + maps.turn[4]
    found = _gathered((turned > _SUSPECT) | _unexplained(paths, maps, gray))
    if large := [box for _, box in found if box.area >= _LARGEST * gray.size]:
        # A caption may have been gathered with its picture. It is where the network is sure.
        sure = _gathered((turned > _SURE).view(np.uint8))
        found += [(n, part) for n, part in sure if any(part.share_in(box) == 1 for box in large)]
    narrow = [
        (n, box)
        for n, box in found
        if box.height > box.width / _FLATTEST and box.area < _LARGEST * gray.size
    ]
    return [
        box for count, box in sorted(narrow, key=lambda place: -place[0])[:_MOST] if count >= _LEAST
    ]


def _turned(gray: Pixels, box: Box, degrees: int) -> Iterator[LinePath]:
    """The lines that are upright once the box is turned by `degrees`, in core map coordinates."""
    turn, shape = Transform.turn(degrees).fitted(bounds((box.height, box.width)))
    maps, stride = predict(turn.warp(gray[box.slices], shape, None)), channels.STRIDE
    back = Transform.scale(stride).then(turn.inverse).then(Transform.shift(box.left, box.top))
    for path in trace(maps):
        body = Box.around(path.band(*_BODY) / 2).within(maps.size.shape)
        upright = maps.turn[1][body.slices].max(0).mean() if body.area else 0
        if path.length > _SHORTEST * path.size and upright > _UPRIGHT:
            yield path.moved(back.then(Transform.scale(1 / stride)))


def with_sideways(paths: list[LinePath], maps: Maps, gray: Pixels) -> list[LinePath]:
    """Adds the turned lines, and drops the fragments that were found in their place.

    `gray` is the network's input.
    """
    for place in _places(paths, maps, gray):
        box = place.grown(*(n * channels.TYPE_SIZE for n in _CONTEXT)).within(gray.shape)
        tries = [list(_turned(gray, box, degrees)) for degrees in (90, -90) if box.area]
        for line in max(tries, key=lambda found: sum(path.length for path in found), default=[]):
            band = line.band(*_BAND)
            under = [path for path in paths if contains(band, path.middle)]
            if contains(place.corners / channels.STRIDE, line.middle) and all(
                p.length < line.length for p in under
            ):
                paths = [*(path for path in paths if path not in under), line]
    return paths

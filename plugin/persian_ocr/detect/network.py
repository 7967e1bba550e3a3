"""Runs the layout network, which classifies each part of a reduced page."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from persian_ocr.detect import channels
from persian_ocr.detect.u_net import as_cells, shipped, unfolded
from persian_ocr.raster.geometry import NEIGHBOURS, Array, Box, Pixels
from persian_ocr.raster.networks import sigmoid, softmax

_TILE = 1408  # px: the largest side run at once, which bounds memory
_OVERLAP = 128  # px of context round a tile
_BARE = 10  # grey levels: a smaller local change is only the paper's grain
_MARGIN = 14  # px of blank paper that are kept round the content
_CERTAIN = 30  # a logit whose probability rounds to 1


@dataclass(frozen=True)
class Maps:
    core: Array  # the probability of a line's core; the other maps have half its resolution
    size: Array  # log of the type size, in px of `core`
    light: Array  # logit
    heading: Array  # logit
    turn: Array  # probabilities of no text, and of each quarter turn
    area: Array  # probabilities of nothing, picture, drawing, table, formula


def _spans(start: int, end: int, limit: int) -> list[tuple[int, int, int, int]]:
    """Tiles along one axis: the start and end of each with its overlap, and then without it."""
    if start == end:
        return []
    length = min(-(-(end - start + 2 * _MARGIN) // channels.MULTIPLE) * channels.MULTIPLE, limit)
    start = min(
        max((start + end - length) // (2 * channels.CELL) * channels.CELL, 0), limit - length
    )
    end, step = start + length, length if length <= _TILE else _TILE - 2 * _OVERLAP
    return [
        (max(at - _OVERLAP, start), min(at + step + _OVERLAP, end), at, min(at + step, end))
        for at in range(start, end, step)
    ]


def predict(gray: Pixels, chroma: Pixels | None = None) -> Maps:
    """For a page whose body type is about `channels.TYPE_SIZE` pixels high. `chroma` is its Cr and Cb."""
    padding = [(0, -n % channels.MULTIPLE) for n in gray.shape]
    gray = np.pad(gray, padding, "edge")
    marked = cv2.morphologyEx(gray, cv2.MORPH_GRADIENT, NEIGHBOURS) > _BARE
    if chroma is not None:
        chroma = np.pad(chroma, [*padding, (0, 0)], "edge")
        chroma = cv2.resize(chroma, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        change = cv2.morphologyEx(chroma, cv2.MORPH_GRADIENT, NEIGHBOURS)
        marked[::2, ::2] |= np.maximum(change[..., 0], change[..., 1]) > _BARE
    n = channels.CELL
    cells = np.zeros((channels.COUNT, gray.shape[0] // n, gray.shape[1] // n), np.float32)
    cells[[channels.TURN.start, channels.AREA.start]] = _CERTAIN  # bare margins hold nothing
    cells[channels.CORE] = -_CERTAIN
    used = Box.of(marked)
    for top, bottom, y0, y1 in _spans(used.top, used.bottom, gray.shape[0]):
        for left, right, x0, x1 in _spans(used.left, used.right, gray.shape[1]):
            hues = (
                None if chroma is None else chroma[top // 2 : bottom // 2, left // 2 : right // 2]
            )
            part = shipped(__package__, "segmenter")(as_cells(gray[top:bottom, left:right], hues))
            cells[:, y0 // n : y1 // n, x0 // n : x1 // n] = part[
                :, (y0 - top) // n : (y1 - top) // n, (x0 - left) // n : (x1 - left) // n
            ]
    return Maps(
        core=unfolded(sigmoid(cells[channels.CORE])),
        size=cells[channels.SIZE] + math.log(channels.TYPE_SIZE / channels.STRIDE),
        light=cells[channels.LIGHT],
        heading=cells[channels.HEADING],
        turn=softmax(cells[channels.TURN], 0),
        area=softmax(cells[channels.AREA], 0),
    )

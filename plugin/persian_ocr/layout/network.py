"""Runs the layout network, which says what each part of a reduced page looks like."""

import threading
from dataclasses import dataclass
from importlib.resources import files

import cv2
import numpy as np

from persian_ocr.geometry import Array, Pixels
from persian_ocr.layout import channels

_TILE = 1408  # px: the largest side run at once, which bounds memory
_OVERLAP = 128  # px of context round a tile
_LOCAL = threading.local()  # a network holds its activations, so threads cannot share one


@dataclass(frozen=True)
class Maps:
    core: Array  # probability, at the fine scale; the rest are at half of that
    size: Array  # log of the type size, in px of `core`
    light: Array  # logit
    heading: Array  # logit
    turn: Array  # probabilities of no text, and of each quarter turn
    area: Array  # probabilities of nothing, picture, drawing, table


def _softmax(logits: Array) -> Array:
    powers = np.exp(logits - logits.max(0))
    return powers / powers.sum(0)


def _forward(gray: Pixels) -> list[Array]:
    if not hasattr(_LOCAL, "network"):
        model = files(__package__).joinpath("segmenter.onnx").read_bytes()
        _LOCAL.network = cv2.dnn.readNetFromONNX(np.frombuffer(model, np.uint8))
    _LOCAL.network.setInput((gray * np.float32(2 / 255) - 1)[None, None])
    return [output[0] for output in _LOCAL.network.forward(["fine", "coarse"])]


def _spans(length: int) -> list[tuple[int, int, int, int]]:
    """Along one side, each tile's start and end, with its context and without."""
    step = length if length <= _TILE else _TILE - 2 * _OVERLAP
    return [
        (max(at - _OVERLAP, 0), min(at + step + _OVERLAP, length), at, min(at + step, length))
        for at in range(0, length, step)
    ]


def predict(gray: Pixels) -> Maps:
    """For a page whose body type is about `channels.TYPE_SIZE` pixels high."""
    gray = np.pad(gray, [(0, -n % channels.MULTIPLE) for n in gray.shape], "edge")
    fine, coarse = (
        np.empty((depth, gray.shape[0] // stride, gray.shape[1] // stride), np.float32)
        for depth, stride in ((1, 2), (channels.COUNT, 4))
    )
    for top, bottom, y0, y1 in _spans(gray.shape[0]):
        for left, right, x0, x1 in _spans(gray.shape[1]):
            parts = _forward(gray[top:bottom, left:right])
            for whole, part, n in zip((fine, coarse), parts, (2, 4), strict=True):
                whole[:, y0 // n : y1 // n, x0 // n : x1 // n] = part[
                    :, (y0 - top) // n : (y1 - top) // n, (x0 - left) // n : (x1 - left) // n
                ]
    return Maps(
        core=1 / (1 + np.exp(-fine[0].clip(-30, 30))),
        size=coarse[channels.SIZE] + np.log(channels.TYPE_SIZE / channels.STRIDE),
        light=coarse[channels.LIGHT],
        heading=coarse[channels.HEADING],
        turn=_softmax(coarse[channels.TURN]),
        area=_softmax(coarse[channels.AREA]),
    )

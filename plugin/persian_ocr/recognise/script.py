"""A small network that tells Nastaliq from Naskh by the shapes of a line's strokes."""

import math
import threading
from importlib.resources import files

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Pixels
from persian_ocr.raster.grouping import runs

WINDOW = 160  # px of a framed line, halved: two or three words
_OTHER_SIZE = 0.15  # lines whose type sizes differ by more than this log ratio vote separately
_CLEAREST = 4  # each line's logit is clipped to this in the vote
_COMPANY = 0.6  # the weight of the vote, against 1 for a line's own logit
_PRIOR = -1  # logit: most print is Naskh
_LOCAL = threading.local()  # a network holds its activations, so threads cannot share one


def as_input(picture: Pixels) -> Array:
    """A line in the Naskh network's frame: its start, or the whole of a short one repeated."""
    half = cv2.resize(picture, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    repeated = np.tile(half, -(-WINDOW // half.shape[1]))
    return np.asarray(1 - repeated[None, :, -WINDOW:] * np.float32(1 / 255))


def evidence(pictures: list[Pixels]) -> Array:
    """For each line, the logit that it is Nastaliq."""
    if not hasattr(_LOCAL, "network"):
        model = files(__package__).joinpath("script.onnx").read_bytes()
        _LOCAL.network = cv2.dnn.readNetFromONNX(np.frombuffer(model, np.uint8))
    _LOCAL.network.setInput(np.stack([as_input(picture) for picture in pictures]))
    return np.asarray(_LOCAL.network.forward().reshape(len(pictures), -1).mean(1))


def in_nastaliq(pictures: list[Pixels], sizes: list[float]) -> list[int]:
    """The indices of the Nastaliq lines. A short line shows little, so lines of one size vote."""
    logits = evidence(pictures).clip(-2 * _CLEAREST, 2 * _CLEAREST)
    shown = np.minimum([picture.shape[1] / (2 * WINDOW) for picture in pictures], 1)
    chosen = []
    for group in runs([(math.log(size),) * 2 for size in sizes], _OTHER_SIZE):
        vote = np.average(logits[group].clip(-_CLEAREST, _CLEAREST), weights=shown[group] ** 2)
        chosen += [n for n in group if logits[n] * shown[n] + _COMPANY * vote + _PRIOR > 0]
    return sorted(chosen)

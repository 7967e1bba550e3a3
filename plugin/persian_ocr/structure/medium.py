"""A small network that classifies each part of a line as print, handwriting or a formula.

Calligraphy counts as print. The network was trained on synthetic handwriting only.
"""

import threading
from importlib.resources import files

import cv2
import numpy as np

from persian_ocr.lines.framing import NASKH
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord, TextLine
from persian_ocr.raster.geometry import Array, Pixels
from persian_ocr.raster.networks import softmax

PRINT, HAND, FORMULA = range(3)
STRIDE = 8  # px of a framed line for each of the network's answers
_CONTEXT = 7  # answers on each side of one: the network's receptive field
_MOST_SHOWN = 0.6  # of a line: a quick look at more than this saves too little
_LOCAL = threading.local()  # a network holds its activations, so threads cannot share one


def as_input(picture: Pixels) -> Array:
    return np.asarray(1 - picture[None] * np.float32(1 / 255))


def _logits(picture: Pixels) -> Array:
    if not hasattr(_LOCAL, "network"):
        model = files(__package__).joinpath("medium.onnx").read_bytes()
        _LOCAL.network = cv2.dnn.readNetFromONNX(np.frombuffer(model, np.uint8))
    _LOCAL.network.setInput(as_input(picture)[None])
    return np.asarray(_LOCAL.network.forward()[0, :, 0].T)


def _is_print(picture: Pixels, spans: Array) -> bool:
    """Whether those spans of the network's columns are all print. Only they are looked at."""
    wanted = np.zeros(-(-picture.shape[1] // STRIDE), bool)
    shown = wanted.copy()
    for left, right in spans.tolist():
        wanted[left : right + 1] = shown[max(left - _CONTEXT, 0) : right + 1 + _CONTEXT] = True
    if shown.mean() > _MOST_SHOWN:
        return False
    logits = _logits(picture[:, shown.repeat(STRIDE)[: picture.shape[1]]])
    return bool((logits[wanted[shown]].argmax(1) == PRINT).all())


def media(line: TextLine, words: list[ReadWord], unsure: list[bool], ink: Ink) -> Array | None:
    """A row for each of those words of the line, with the probability of each medium.

    None if a quick look finds that all the `unsure` ones are print.
    """
    picture, to_line = line.framed(ink, NASKH)
    edges = np.array([(word.box.left, word.box.right) for word in words])
    spans = ((edges - to_line.c) / to_line.a / STRIDE).round().astype(int)
    spans = spans.clip(0, (picture.shape[1] - 1) // STRIDE)
    if _is_print(picture, spans[unsure]):
        return None
    chances = softmax(_logits(picture), 1)
    return np.array([chances[left : right + 1].mean(0) for left, right in spans])

"""Whether each part of a line is print, handwriting or a formula, by a small network that reads nothing.

Calligraphy counts as print. The network has seen handwriting only as our own programs imitate it.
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
_LOCAL = threading.local()  # a network holds its activations, so threads cannot share one


def as_input(picture: Pixels) -> Array:
    return np.asarray(1 - picture[None] * np.float32(1 / 255))


def media(line: TextLine, words: list[ReadWord], ink: Ink) -> Array:
    """A row for each of those words of the line, with the probability of each medium."""
    if not hasattr(_LOCAL, "network"):
        model = files(__package__).joinpath("medium.onnx").read_bytes()
        _LOCAL.network = cv2.dnn.readNetFromONNX(np.frombuffer(model, np.uint8))
    picture, to_line = line.framed(ink, NASKH)
    _LOCAL.network.setInput(as_input(picture)[None])
    logits = _LOCAL.network.forward()[0, :, 0].T
    edges = np.array([(word.box.left, word.box.right) for word in words])
    columns = (
        ((edges - to_line.c) / to_line.a / STRIDE).round().astype(int).clip(0, len(logits) - 1)
    )
    return np.array([softmax(logits[left : right + 1], 1).mean(0) for left, right in columns])

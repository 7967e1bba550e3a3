"""One reading of a line, with its signs in the order in which they are drawn."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from persian_ocr.lines.framing import HEIGHT, Band
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord, TextLine
from persian_ocr.raster.geometry import Box, Pixels, Transform
from persian_ocr.recognise.engines import Found

_WIDEST = 30_000  # px: Tesseract refuses more than 32,767
_WIDER = 1.1  # than any white between a number's digits: the least for a space beside it
_BROKEN_ADDRESS = re.compile(r"[a-z](?: ://|: //|:// [a-z])|\bwww(?: \.|\. )[a-z]")
_INK = 150  # grey level, in a framed line


@dataclass(frozen=True)
class Reading:
    picture: Pixels
    to_line: Transform  # from the picture to the line's straightened coordinates
    words: tuple[Found, ...] = ()  # from left to right

    @classmethod
    def of(cls, line: TextLine, ink: Ink, band: Band | None) -> "Reading":
        """The line framed, and as yet unread."""
        picture, to_line = line.framed(ink, band)
        return cls(picture[:, :_WIDEST], to_line)

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def confidence(self) -> float:
        """The mean over its signs."""
        signs = sum(len(word.text) for word in self.words)
        return sum(len(word.text) * word.confidence for word in self.words) / max(signs, 1)

    def without(self, sign: str) -> "Reading":
        words = (replace(word, text=word.text.replace(sign, "")) for word in self.words)
        return replace(self, words=tuple(word for word in words if word.text))

    def placed(self) -> list[ReadWord]:
        """The words, each with the box round its ink."""
        # After two spaces running, Tesseract leaves one in the word.
        words = _whole_addresses(_whole_numbers(list(self.without(" ").words), self.picture))
        boxes = _boxes(words, self.picture)
        return [
            ReadWord(word.text, Box.around(self.to_line(box.corners)), word.confidence)
            for word, box in zip(words, boxes, strict=False)
        ]


def _edges(words: list[Found], inked: list[int]) -> list[int]:
    """Where each word starts. Tesseract's boxes are loose, so it is the widest white near them."""
    whites = [(a + 1, b) for a, b in pairwise(inked) if b - a > 1]
    edges, reach = [0], HEIGHT / 3
    for word, following in pairwise(words):
        low, high = min(word.right, following.left), following.left
        # White that begins after the following word's middle is inside it, or beyond it.
        last = min(high + reach, max((following.left + following.right) / 2, high + 2))
        near = [
            (min(end - start, reach) - max(start - high, low - end, 0) / 2, -((start + end) // 2))
            for start, end in whites
            if edges[-1] < start < last and end > low - reach
        ]
        edges.append(-max(near)[1] if near else max((low + high) // 2, edges[-1] + 1))
    return edges


def _boxes(words: list[Found], line: Pixels) -> list[Box]:
    ink = (line < _INK).view(np.uint8)
    edges = _edges(words, np.flatnonzero(ink.max(0)).tolist())
    boxes = []
    for left, right in pairwise([*edges, max(line.shape[1], edges[-1] + 1)]):
        own = Box.of(ink[:, left:right]) if left < line.shape[1] else Box(0, 0, 0, 0)
        boxes.append(own.moved(left, 0) if own.area else Box(left, 0, right, HEIGHT))
    return boxes


def _as_one(a: Found, b: Found) -> Found:
    return replace(
        a, text=a.text + b.text, right=b.right, confidence=min(a.confidence, b.confidence)
    )


def _whole_numbers(words: list[Found], line: Pixels) -> list[Found]:
    """Zero and one stand on wide bodies, and the white beside them passes for a space."""
    pairs = [n for n, (a, b) in enumerate(pairwise(words)) if (a.text + b.text).isdecimal()]
    boxes = _boxes(words, line) if pairs else []
    words = list(words)
    for n in reversed(pairs):
        (left, right), (a, b) = boxes[n : n + 2], words[n : n + 2]
        inked = [np.flatnonzero((line[box.slices] < _INK).any(0)) for box in (left, right)]
        widest = max(np.diff(own).max(initial=1) - 1 for own in inked)
        if right.left - left.right < _WIDER * widest:
            words[n : n + 2] = [_as_one(a, b)]
    return words


def _whole_addresses(words: list[Found]) -> list[Found]:
    """Some faces set a wide colon or stop. No address ends at its scheme, or at `www`."""
    whole: list[Found] = []
    for word in words:
        if whole and _BROKEN_ADDRESS.search(f"{whole[-1].text} {word.text}"):
            word = _as_one(whole.pop(), word)
        whole.append(word)
    return whole

"""One reading of a line, with its signs in visual order."""

import math
import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from persian_ocr.lines.framing import HEIGHT, Band
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord, TextLine
from persian_ocr.raster.geometry import Array, Box, Pixels, Points, Transform
from persian_ocr.recognise.raw_line import Found
from persian_ocr.text.signs import LEADER, ORNAMENT, RAISED

_WIDEST = 30_000  # px: Tesseract refuses more than 32,767
_WIDER = 1.1  # a space between two numbers must be this many times the widest gap inside them
# With only digits allowed, a word of letters is read with less confidence than this.
_GUESSED = 0.05
_BROKEN_ADDRESS = re.compile(r"[a-z](?: ://|: //|:// [a-z])|\bwww(?: \.|\. )[a-z]")
_RAISED_BY_NUMBER = re.compile(f"(?<=\\d)(?=[{RAISED}])|(?<=[{RAISED}])(?=\\d)")
_DOT_BAND = (-0.24, 0.16)  # type sizes down from the baseline, between which a leader's dots lie
_LEAST_LEADER = 0.8  # type sizes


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
        """The mean confidence of its words, weighted by their length."""
        signs = sum(len(word.text) for word in self.words)
        return sum(len(word.text) * word.confidence for word in self.words) / max(signs, 1)

    def without(self, sign: str) -> "Reading":
        if sign not in "".join(word.text for word in self.words):
            return self
        words = (replace(word, text=word.text.replace(sign, "")) for word in self.words)
        return replace(self, words=tuple(word for word in words if word.text))

    def placed(self, line: TextLine) -> tuple[list[ReadWord], list[Box]]:
        """The words, each with the box round its own ink; and the boxes of the leaders."""
        # After two spaces running, Tesseract leaves one in the word.
        words = _whole_addresses(
            [part for word in self.without(" ").words for part in _parts(word)]
        )
        points = line.shape.silhouette
        places = [self.to_line((w.left / 2 + w.right / 2, 0))[0] for w in words if w.text == LEADER]
        leaders = _leaders(points, places, line.size)
        for box in leaders:
            points = points[(points[:, 0] < box.left) | (points[:, 0] > box.right)]
        words = _whole_numbers(
            [word for word in words if word.text != LEADER], points, self.to_line
        )
        placed = [
            ReadWord(word.text, box, word.confidence)
            for word, box in zip(words, _boxes(words, points, self.to_line), strict=False)
            if word.text != ORNAMENT
        ]
        return placed, leaders


def _parts(word: Found) -> list[Found]:
    """Splits off leaders and ornaments, and a footnote mark from the number before it."""
    spaced = re.sub(f"([{LEADER}{ORNAMENT}])", r" \1 ", _RAISED_BY_NUMBER.sub(" ", word.text))
    if len(texts := spaced.split()) == 1 and texts[0] == word.text:
        return [word]
    edges = np.interp(
        np.cumsum([0, *map(len, texts)]), (0, len(word.text)), (word.left, word.right)
    )
    return [
        replace(word, text=text, left=round(left), right=round(right))
        for text, (left, right) in zip(texts, pairwise(edges.tolist()), strict=True)
    ]


def _leaders(points: Points, places: list[float], size: float) -> list[Box]:
    """The box of each leader: the stretch with only dots that is nearest to where the network read
    one.
    """
    if not places:
        return []
    low = (points[:, 1] > _DOT_BAND[0] * size) & (points[:, 1] < _DOT_BAND[1] * size)
    xs = np.unique(np.r_[points[~low, 0], points[:, 0].min() - 3, points[:, 0].max() + 3].round())
    spans = [(a + 2, b - 2) for a, b in pairwise(xs.tolist()) if b - a > _LEAST_LEADER * size]
    boxes = []
    for x in places[: len(spans)]:
        spans.remove(span := min(spans, key=lambda s: max(s[0] - x, x - s[1], 0) - (s[1] - s[0])))
        boxes.append(Box.around([(span[0], _DOT_BAND[0] * size), (span[1], 0)]))
    return boxes


def _edges(words: list[Found], inked: Array) -> list[int]:
    """Where each word starts. Tesseract's boxes are loose, so it is the widest white near them."""
    gaps = np.flatnonzero(np.diff(inked) > 1)
    whites = list(zip((inked[gaps] + 1).tolist(), inked[gaps + 1].tolist(), strict=True))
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


def _boxes(words: list[Found], points: Points, to_line: Transform) -> list[Box]:
    """`points` are the line's ink, straightened, and so are the boxes."""
    # Framing may widen a line, and then each column of ink covers several of the picture's.
    xs = ((points[:, 0] - to_line.c) / to_line.a).clip(0).astype(np.intp)
    widened = np.flatnonzero(
        np.convolve(np.bincount(xs, minlength=1), np.ones(math.ceil(1 / to_line.a)))
    )
    edges = _edges(words, widened)
    owners = np.searchsorted(edges[1:], np.arange(xs.max(initial=0) + 1), "right")[xs]
    sides = np.full((4, len(edges)), np.inf)
    for side, values in zip(sides, (*points.T, *-points.T), strict=True):
        np.minimum.at(side, owners, values)
    return [
        Box(
            math.floor(left - 0.5),
            math.floor(top - 0.5),
            math.ceil(0.5 - right),
            math.ceil(0.5 - bottom),
        )
        if left < math.inf
        else Box.around(to_line([(word.left, 0), (word.right, HEIGHT)])).grown(1)
        for word, (left, top, right, bottom) in zip(words, sides.T.tolist(), strict=False)
    ]


def _as_one(a: Found, b: Found) -> Found:
    return replace(
        a, text=a.text + b.text, right=b.right, confidence=min(a.confidence, b.confidence)
    )


def _whole_numbers(words: list[Found], points: Points, to_line: Transform) -> list[Found]:
    """Joins digit groups that a false space split. Zero and one have wide side bearings."""
    digits = [word.text.isdecimal() and word.confidence > _GUESSED for word in words]
    pairs = [n for n, both in enumerate(pairwise(digits)) if all(both)]
    if not pairs:
        return words
    words, boxes, inked = (
        list(words),
        _boxes(words, points, to_line),
        np.unique(points[:, 0].round()),
    )
    for n in reversed(pairs):
        inner = (inked[(inked >= box.left) & (inked <= box.right)] for box in boxes[n : n + 2])
        widest = max(np.diff(columns).max(initial=1) - 1 for columns in inner)
        if boxes[n + 1].left - boxes[n].right < _WIDER * widest:
            words[n : n + 2] = [_as_one(*words[n : n + 2])]
    return words


def _whole_addresses(words: list[Found]) -> list[Found]:
    """Joins a URL that was split at its scheme or at `www`, where some faces set a wide stop."""
    whole: list[Found] = []
    for word in words:
        if whole and _BROKEN_ADDRESS.search(f"{whole[-1].text} {word.text}"):
            word = _as_one(whole.pop(), word)
        whole.append(word)
    return whole

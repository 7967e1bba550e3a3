"""A page's line pictures to words in logical order, each with its box and confidence."""

from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from persian_ocr.lines.framing import HEIGHT, frame
from persian_ocr.raster.geometry import Box, Pixels
from persian_ocr.recognise import data, packed
from persian_ocr.recognise.engines import Found, open_engine
from persian_ocr.text import spelling
from persian_ocr.text.direction import (
    is_left_to_right,
    leading_number,
    mirrored,
    reorder,
    reordering,
)

_WIDEST = 30_000  # px: Tesseract refuses more than 32,767
_INK = 150  # grey level, in a framed line


@dataclass(frozen=True)
class Reading:
    words: tuple[tuple[str, Box, float], ...]  # text, box in the picture, confidence
    left_to_right: bool


def _edges(words: list[Found], inked: list[int]) -> list[int]:
    """Where each word starts. Tesseract's boxes are loose, so it is the widest white near them."""
    whites = [(a + 1, b) for a, b in pairwise(inked) if b - a > 1]
    edges, reach = [0], HEIGHT / 3
    for word, following in pairwise(words):
        low, high = min(word.right, following.left), following.left
        near = [
            (min(end - start, reach) - max(start - high, low - end, 0) / 2, -((start + end) // 2))
            for start, end in whites
            if edges[-1] < start < high + reach and end > low - reach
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


def _logical(words: list[Found], left_to_right: bool) -> list[tuple[str, int]]:
    """From words as drawn: each word as read, with its place among those drawn."""
    place = [n for n, word in enumerate(words) for _ in word.text + " "]
    signs = reordering(" ".join(word.text for word in words), left_to_right)
    result, start = [], 0
    for text in "".join(sign for _, sign in signs).split(" ") if words else []:
        result.append((text, place[signs[start][0]]))
        start += len(text) + 1
    return result


def _as_drawn(words: list[Found]) -> list[Found]:
    """Other data than ours comes back reordered in part, with brackets named as they are read."""
    left_to_right = is_left_to_right(" ".join(word.text for word in words))

    def drawn(word: Found) -> str:
        if word.reordered:
            return reorder(word.text, left_to_right)
        return word.text if left_to_right else mirrored(word.text)

    return sorted((replace(word, text=drawn(word)) for word in words), key=lambda word: word.left)


class Reader:
    """`language` is written as for Tesseract, or None to detect it. No `folder` means our data."""

    def __init__(self, language: str | None, folder: Path | None, engine: str) -> None:
        self._folder, self._kind = folder, engine
        named = [name for name in (language or "").split("+") if name in ("fas", "ara")]
        self._spelling = named[0] if len(named) == 1 else None
        self._detecting = language is None
        if folder is None:
            self._languages = packed.NAME
        else:
            self._languages = language or (
                "ara"
                if not (folder / "fas.traineddata").exists()
                and (folder / "ara.traineddata").exists()
                else "fas"
            )
        self._read([], self._languages)  # missing data is reported before any work is done

    def _read(self, lines: list[Pixels], languages: str) -> list[list[Found]]:
        """Each line's words from left to right, their signs as they are drawn."""
        engine, results = open_engine(self._kind, self._folder or data.bundled(), languages), []
        for words in engine(lines) if self._folder else packed.read(engine, lines):
            own = [
                replace(w, text=text)
                for w in words
                if (text := "".join(spelling.visible(w.text).split()))
            ]
            if self._folder is not None:
                own = _as_drawn(own)
            results.append(own)
        return results

    def read(self, pictures: list[Pixels]) -> tuple[list[Reading], str | None]:
        """The readings of one page's lines, and its language."""
        framed = [
            frame(picture, Box(0, 0, picture.shape[1], picture.shape[0])) for picture in pictures
        ]
        lines = [line[:, :_WIDEST] for line, _ in framed]
        drawn = self._read(lines, self._languages)
        text = "\n".join(" ".join(word.text for word in words) for words in drawn)
        language = self._spelling or spelling.detect(text[::-1])
        if (
            self._folder
            and self._detecting
            and language != self._languages
            and (self._folder / f"{language}.traineddata").exists()
        ):
            drawn = self._read(lines, language)
        english = is_left_to_right(text)
        readings = []
        for words, line, (_, transform) in zip(drawn, lines, framed, strict=True):
            left_to_right = is_left_to_right("".join(word.text for word in words), english)
            boxes, back = _boxes(words, line), transform.inverse
            spelt = [
                (spelling.spell(text, language), n) for text, n in _logical(words, left_to_right)
            ]
            if spelt and not left_to_right:
                spelt[0] = leading_number(spelt[0][0]), spelt[0][1]
            readings.append(
                Reading(
                    tuple(
                        (text, Box.around(back(boxes[n].corners)), words[n].confidence)
                        for text, n in spelt
                        if text
                    ),
                    left_to_right,
                )
            )
        return readings, "eng" if english else language if text.strip() else self._spelling

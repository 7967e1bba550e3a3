"""Setting words into lines."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random

import numpy as np
from PIL import Image, ImageDraw

from persian_ocr.raster.geometry import Box, Pixels
from scripts.pages.fonts import (
    NASTALIQ_SCALE,
    Face,
    is_nastaliq,
    latin_faces,
    letter_height,
    system_face,
)
from scripts.pages.sheet import SetLine, Sheet


@lru_cache(4000)
def _glyphs(face: Face, size: int, word: str) -> tuple[Pixels, int, int, float]:
    """A word's coverage, its offset from the start of its baseline, and its advance."""
    if not face.draws(word) and re.search("[\u0621-\u06ff]", word):
        face = system_face("Amiri-Regular")
    latin = bool(re.search("[A-Za-z0-9]", word)) or not face.draws(word)
    face = latin_faces()[0] if latin and not face.draws("Hlp") else face
    face = system_face("DejaVuSans") if word in "●○▪✓" and not face.draws(word) else face
    font = face.at(
        max(round(size * (NASTALIQ_SCALE if is_nastaliq(face) else 1) / letter_height(face)), 4)
    )
    direction = "ltr" if latin else "rtl"
    advance = font.getlength(word, direction=direction)
    canvas = Image.new("L", (int(advance) + 2 * size, 3 * size))
    ImageDraw.Draw(canvas).text((size, 2 * size), word, 255, font, "ls", direction=direction)
    coverage = np.asarray(canvas)
    box = Box.of(coverage)
    return coverage[box.slices], box.left - size, box.top - 2 * size, advance


class Words:
    """An endless run of text."""

    def __init__(self, words: list[str], rng: Random) -> None:
        self._words, self._next = words, rng.randrange(len(words))

    def peek(self) -> str:
        return self._words[self._next % len(self._words)]

    def take(self) -> str:
        word = self.peek()
        self._next += 1
        return word


@dataclass(frozen=True)
class Pen:
    face: Face
    size: int  # px from the top of alef to the foot of the descenders
    words: Words
    leading: float = 1.6  # in sizes
    space: float = 0.28  # in sizes
    tone: int = 0
    widest: float = 1.3  # in sizes: the most that justification adds to a space
    light: bool = False
    left_to_right: bool = False

    @property
    def pitch(self) -> float:
        return self.size * self.leading

    def scaled(self, factor: float) -> Pen:
        return replace(self, size=max(round(self.size * factor), 8))

    def width(self, words: list[str]) -> float:
        return (
            sum(_glyphs(self.face, self.size, word)[3] for word in words)
            + (len(words) - 1) * self.space * self.size
        )

    def fill(self, width: float) -> list[str]:
        """Takes as many of the next words as fit in the width, and at least one."""
        for _ in range(30):
            if self.width(words := [self.words.take()]) <= width:
                break
        while self.width([*words, self.words.peek()]) <= width:
            words.append(self.words.take())
        return words

    def set(
        self,
        sheet: Sheet,
        words: list[str],
        left: float,
        right: float,
        top: float,
        align: str = "start",
    ) -> SetLine:
        """Draws one line in the row that starts at `top`. `align` is start, end, centre or full."""
        spare, gap = right - left - self.width(words), self.space * self.size
        if align == "full" and spare < self.widest * self.size * (len(words) - 1):
            gap, spare = gap + spare / max(len(words) - 1, 1), 0
        lead = spare * {"centre": 0.5, "end": 1}.get(align, 0)
        x = left + (lead if self.left_to_right else spare - lead)
        y = round(top + self.pitch / 2 + 0.17 * self.size)
        boxes = []
        for word in words if self.left_to_right else words[::-1]:
            coverage, dx, dy, advance = _glyphs(self.face, self.size, word)
            at = round(x) + dx
            sheet.stamp(coverage, at, y + dy, self.tone)
            boxes.append(Box(at, y + dy, at + coverage.shape[1], y + dy + len(coverage)))
            x += advance + gap
        box = Box.union(boxes)
        baseline = np.array([(box.left, y), (box.right, y)], float)
        return SetLine(
            " ".join(words).replace("ـ", ""), box.grown(2).corners, baseline, self.size, self.light
        )

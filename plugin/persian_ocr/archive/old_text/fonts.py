"""A page's old text and our reading of it, side by side and font by font."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from persian_ocr.load.pdf_layer import Layer, Sign
from persian_ocr.page import Line, Page, Word
from persian_ocr.raster.geometry import Array, Box, Transform
from persian_ocr.raster.quantiles import median
from persian_ocr.text.direction import is_left_to_right
from persian_ocr.text.lexicon import bare

_WATERMARK = 4  # line heights: a larger letter is no part of the page's writing
_SPACE = 0.25  # of a sign's height: a wider gap parts two words

Font = tuple[int, bool]  # its number on the page, and whether it is painted there


@dataclass
class FontText:
    """What one font says, and what we read in the same places."""

    # Its words in the two orders that readers take: pdfium's, and that of their places on the line.
    extracted: list[str] = field(default_factory=list)
    placed: list[str] = field(default_factory=list)
    ours: list[Word] = field(default_factory=list)


@dataclass(frozen=True)
class Covered:
    """One of our words, and the old signs that stand on it, from the left."""

    word: Word
    signs: list[Sign]

    @property
    def font(self) -> Font | None:
        return main_font(self.signs)

    @property
    def letters(self) -> str:
        """The old signs' letters, without marks, in the reading order of our word."""
        glyphs = [
            "".join(s.text for s in group) for _, group in groupby(self.signs, lambda s: s.box)
        ]
        return bare("".join(glyphs[:: 1 if is_left_to_right(self.word.text) else -1]))


def main_font(signs: list[Sign]) -> Font | None:
    """The font of most of the signs. Punctuation is often set in another font than its word."""
    votes: Counter[Font] = Counter()
    for sign in signs:
        if sign.glyph:
            votes[sign.glyph.font, sign.glyph.painted] += 1 + 3 * sign.text.isalpha()
    return max(votes, key=votes.__getitem__, default=None)


def leveller(line: Line) -> Transform:
    (x0, y0), (x1, y1) = line.baseline[0], line.baseline[-1]
    return Transform.turn(math.degrees(math.atan2(y0 - y1, x1 - x0)))


def _writing(layer: Layer, page: Page) -> tuple[list[Sign], Array]:
    """The signs of about the size of the page's writing, and their boxes' edges."""
    heights = [math.dist(line.outline[0], line.outline[-1]) for line in page.lines]
    most = _WATERMARK * median(heights) if heights else math.inf
    boxed = [(s, s.box) for s in layer.signs if s.box and max(s.box.width, s.box.height) < most]
    edges = np.array([(b.left, b.top, b.right, b.bottom) for _, b in boxed], float).reshape(-1, 4)
    return [sign for sign, _ in boxed], edges


def covered_words(layer: Layer, page: Page) -> list[list[Covered]]:
    """For each of our lines: its words, each with the old signs that lie on it."""
    signs, edges = _writing(layer, page)
    inked = np.array([bool(sign.text.strip()) for sign in signs], bool)
    lines = []
    for line in page.lines:
        level = leveller(line)
        (xs, ys), row = level((edges[:, :2] + edges[:, 2:]) / 2).T, Box.around(level(line.outline))
        row = row.grown(0, row.height / 8)
        near = np.flatnonzero(inked & (ys > row.top) & (ys < row.bottom))
        near = near[np.argsort(xs[near], kind="stable")]
        spans = (Box.around(level(word.outline)).grown(row.height / 12, 0) for word in line.words)
        lines.append(
            [
                Covered(word, [signs[n] for n in near[(xs[near] > b.left) & (xs[near] < b.right)]])
                for word, b in zip(line.words, spans, strict=True)
            ]
        )
    return lines


def signs_by_line(layer: Layer, page: Page) -> Iterator[list[tuple[Sign, Box]]]:
    """For each of our lines: the old signs on it from the left, with their boxes in its level
    frame.
    """
    signs, edges = _writing(layer, page)
    for line in page.lines:
        level = leveller(line)
        (xs, ys), row = level((edges[:, :2] + edges[:, 2:]) / 2).T, Box.around(level(line.outline))
        row = row.grown(row.height / 4, 0)
        near = np.flatnonzero(
            (ys > row.top) & (ys < row.bottom) & (xs > row.left) & (xs < row.right)
        )
        near = near[np.argsort(xs[near], kind="stable")]
        yield [(signs[n], Box.around(level(edges[n].reshape(2, 2)))) for n in near]


def _placed_words(layer: Layer, page: Page) -> Iterator[list[Sign]]:
    """The layer's words by its own rows, which need not lie on the page's lines."""
    signs, edges = _writing(layer, page)
    level = Transform.turn(90 * round(page.orientation / 90))
    corners = np.sort(level(edges.reshape(-1, 2, 2)), 1)
    (lefts, tops), (rights, bottoms) = corners[:, 0].T, corners[:, 1].T
    height, middles = median(bottoms - tops) if signs else 0, (tops + bottoms) / 2
    down = np.argsort(middles)
    for row in np.split(down, np.flatnonzero(np.diff(middles[down]) > height / 3) + 1):
        row = np.sort(row)
        words, end = [list[int]()], -math.inf
        for n in row[np.argsort((lefts + rights)[row], kind="stable")].tolist():
            if not signs[n].text.strip() or lefts[n] - end > _SPACE * height:
                words.append([])
            words[-1] += [n] * bool(signs[n].text.strip())
            end = max(end, rights[n])
        backwards = not is_left_to_right("".join(signs[n].text for n in row))
        for word in filter(None, words[:: -1 if backwards else 1]):
            if not is_left_to_right("".join(signs[n].text for n in word)):
                word = sorted(word, key=lambda n: -(lefts[n] + rights[n]))
            yield [signs[n] for n in word]


def by_font(layer: Layer, page: Page, words: list[Covered]) -> dict[Font, FontText]:
    fonts: dict[Font, FontText] = defaultdict(FontText)
    for _, group in groupby(layer.signs, lambda sign: not sign.text.strip()):
        if (signs := list(group))[0].text.strip() and (font := main_font(signs)):
            fonts[font].extracted.append("".join(sign.text for sign in signs))
    for signs in _placed_words(layer, page):
        if font := main_font(signs):
            fonts[font].placed.append("".join(sign.text for sign in signs))
    for pair in words:
        if font := pair.font:
            fonts[font].ours.append(pair.word)
    return fonts

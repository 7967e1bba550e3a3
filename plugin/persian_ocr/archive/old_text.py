"""What becomes of the text that a PDF page already has: it is kept if search would find the page by it."""

import math
import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from persian_ocr.load.pdf import Layer
from persian_ocr.page import Line, Page, Word
from persian_ocr.raster.geometry import Box, Mask, Transform, fill
from persian_ocr.raster.quantiles import median

_COVERED = 0.6  # of the writing: a page with text over this much of it needs no more
_WATERMARK = 4  # line heights: a larger letter is no part of the page's writing
_GRID = 4  # px to a cell of the masks
_SURE, _SHORTEST = 0.8, 3  # the confidence and the letters of a word that can judge a layer
# Such words, and their share of all: else it may be another script.
_ENOUGH, _ENOUGH_SHARE = 5, 0.15
_FOUND = 0.94  # of them: a sound layer has this many, with room for our own errors
_ALIKE = str.maketrans("يىئكةۀھأإآٱؤ", "یییکهههااااو")


@dataclass(frozen=True)
class Verdict:
    layer: str  # for the report: kept, replaced, or completed where it was only a stamp or a part
    remove: str = ""  # what the PDF writer must do to the old text
    unwritten: tuple[int, ...] = ()  # our lines, by number, that the old text still stands for


def _letters(text: str) -> str:
    """Without what authors spell in several ways, and readers mostly overlook."""
    return re.sub(
        "[\\W\\d_ـ]", "", unicodedata.normalize("NFKC", text).translate(_ALIKE).casefold()
    )


def _mask(page: Page, boxes: list[Box]) -> Mask:
    """Where the page has characters of about the size of its writing."""
    mask = np.zeros((page.height // _GRID + 1, page.width // _GRID + 1), np.uint8)
    heights = [math.dist(line.outline[0], line.outline[-1]) for line in page.lines]
    height = median(heights) if heights else 0
    for box in boxes:
        if max(box.width, box.height) < _WATERMARK * height:
            fill(mask, box.grown(height / 3).corners / _GRID)
    return mask


def _share(parts: list[Line] | list[Word], mask: Mask) -> float:
    """How much of them lies under the mask."""
    own = np.zeros_like(mask)
    for part in parts:
        fill(own, np.array(part.outline) / _GRID)
    return float((own & mask).sum() / max(own.sum(), 1))


def _is_under(word: Word, mask: Mask) -> bool:
    x, y = word.box.centre
    return bool(mask[int(y // _GRID), int(x // _GRID)])


def _searched(layer: Layer, lines: list[Line]) -> str:
    """Its letters in both orders that readers take: pdfium's, and that of their places on each line."""
    centres, rows = np.array([box.centre for box in layer.boxes]), []
    for line in lines:
        (x0, y0), (x1, y1) = line.baseline[0], line.baseline[-1]
        level = Transform.turn(math.degrees(math.atan2(y0 - y1, x1 - x0)))
        (xs, ys), box = level(centres).T, Box.around(level(line.outline))
        own = np.flatnonzero(
            (ys > box.top)
            & (ys < box.bottom)
            & (xs > box.left - box.height)
            & (xs < box.right + box.height)
        )
        order = own[np.argsort(xs[own] if line.left_to_right else -xs[own], kind="stable")]
        rows.append("".join(layer.signs[n] for n in order))
    return _letters("".join([layer.text, *rows]))


def _is_wrong(letters: str, words: list[Word]) -> bool:
    """Whether those letters lack many of the words that we are sure the page shows."""
    sure = [
        own for w in words if w.confidence > _SURE and len(own := _letters(w.text)) >= _SHORTEST
    ]
    if 2 * sum(map(str.isascii, sure)) < len(sure):  # we read Latin letters less well
        sure = [word for word in sure if not word.isascii()]
    if len(sure) < max(_ENOUGH, _ENOUGH_SHARE * len(words)):
        return False
    return sum(word in letters for word in sure) + 1 < _FOUND * len(sure)


def judge(layer: Layer, shows: bool, page: Page, redo: bool) -> Verdict:
    """`page` is our reading. `shows` says whether any of the old text can be seen."""
    lines = list(page.lines)
    words = [word for line in lines for word in line.words]
    mask, letters = _mask(page, layer.boxes), _searched(layer, lines)
    wrong = _is_wrong(letters, [word for word in words if _is_under(word, mask)])
    if not redo and not wrong and (not lines or _share(lines, mask) > _COVERED):
        return Verdict("kept")
    if not shows:
        return Verdict("replaced", "all")
    mask = _mask(page, layer.visible)
    under = [word for word in words if _is_under(word, mask)]
    if _is_wrong(letters, under) or (redo and _share(lines, mask) > _COVERED):
        return Verdict("replaced", "silence")
    unwritten = [n for n, line in enumerate(lines) if _share([line], mask) > _COVERED]
    hidden = len(layer.visible) < len(layer.boxes)
    return Verdict("replaced" if hidden else "completed", "invisible" * hidden, tuple(unwritten))

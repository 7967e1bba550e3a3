"""Keeps handwriting and formulas that did not read confidently as bitmaps, in place of text.

Their line stays, even if it has no words left, so that the document knows their place.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from operator import itemgetter

import numpy as np

from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord, TextLine
from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Array, Box
from persian_ocr.segment.segmentation import DraftRegion
from persian_ocr.structure.medium import FORMULA, HAND, PRINT, media

_SURE = 0.95  # words this likely to be right are kept as text, whatever their medium
# The least mean probability that a run is not print, for its text to be dropped. A more confident
# reading needs more. Faint print is mistaken for handwriting more often than for a formula.
_CLEAR = {Kind.HANDWRITING: 0.8, Kind.FORMULA: 0.7}
_PROSE = re.compile("[ء-يپ-ۓ]|[A-Za-z]{4}")
_SHORTEST = 1.2  # type sizes: a shorter run shows too little to tell
_RIM = 0.1  # type sizes round its ink
_ON_FIGURE = 0.5  # a line with more than this share on a figure is shown by that figure's bitmap

_Rows = tuple[tuple[TextLine, ...], ...]


def _kinds(words: list[ReadWord], chances: Array) -> Iterator[Kind]:
    """The kind of each word. A formula takes in everything between two words of prose."""
    likeliest = chances.argmax(1)
    prose = [
        bool(_PROSE.search(w.text)) and m != FORMULA for w, m in zip(words, likeliest, strict=True)
    ]
    for is_prose, group in groupby(range(len(words)), prose.__getitem__):
        own = likeliest[list(group)]
        is_formula = not is_prose and FORMULA in own
        yield from (
            Kind.FORMULA if is_formula else Kind.HANDWRITING if m == HAND else Kind.TEXT
            for m in own
        )


def _runs(line: TextLine, ink: Ink) -> Iterator[tuple[Kind, list[ReadWord]]]:
    words = sorted(line.words, key=lambda word: word.box.left)
    unsure = [word.sureness < _SURE for word in words]
    if not any(unsure) or (chances := media(line, words, unsure, ink)) is None:
        return
    for kind, group in groupby(enumerate(_kinds(words, chances)), itemgetter(1)):
        numbers = [n for n, _ in group]
        widths, sureness = (
            [words[n].box.width + 1 for n in numbers],
            min(words[n].sureness for n in numbers),
        )
        if kind is not Kind.TEXT and sureness < _SURE and sum(widths) > _SHORTEST * line.size:
            unprinted = 1 - np.average(chances[numbers, PRINT], weights=widths)
            if unprinted > _CLEAR[kind] + (1 - _CLEAR[kind]) * sureness**2:
                yield kind, [words[n] for n in numbers]


def _split(region: DraftRegion, ink: Ink, figures: list[Box]) -> list[DraftRegion]:
    """The region without its handwriting and formulas, followed by a region for each run of those."""
    insets = []

    def cleared(line: TextLine) -> TextLine:
        on_figure = any(line.box.share_in(box) > _ON_FIGURE for box in figures)  # which shows it
        for kind, words in [] if on_figure else list(_runs(line, ink)):
            box = Box.union(word.box for word in words).grown(_RIM * line.size)
            insets.append(DraftRegion(kind, line.path.outline(box), line.path.tilt))
            line = replace(line, words=tuple(word for word in line.words if word not in words))
        return line

    def of_rows(rows: _Rows) -> _Rows:
        return tuple(tuple(map(cleared, row)) for row in rows)

    cells = tuple(replace(cell, rows=of_rows(cell.rows)) for cell in region.cells)
    rest = replace(region, rows=of_rows(region.rows), cells=cells)
    if rest.rows and not any(line.words for line in rest.lines):
        rest = replace(rest, role=Role.PARAGRAPH)
    return [rest, *insets] if insets else [region]


def with_insets(regions: list[DraftRegion], ink: Ink) -> list[DraftRegion]:
    figures = [region.box for region in regions if region.kind in (Kind.PICTURE, Kind.DRAWING)]
    return [part for region in regions for part in _split(region, ink, figures)]

"""Uses recognition to decide which doubtful lines and figures are real.

A line that is not writing is dropped here, and its ink is kept as a bitmap with the other
leftovers. A figure whose ink is nearly all confident text is not a figure.
"""

import re
from dataclasses import replace

import cv2

from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind
from persian_ocr.raster.quantiles import median
from persian_ocr.segment.segmentation import DraftRegion, Segmentation
from persian_ocr.structure import writing

# The probability of writing from which a line is kept; low, as losing text is worse.
KEPT_FROM = 0.25
_SURE, _LIKELY = 0.8, 0.6  # mean word confidence
_WORDS = 6  # letters or digits: a line with this many is not read confidently by chance
_GHOST = 0.3  # show-through has at most this share of the contrast of the page's own print
_SAMPLES = 5  # the number of long lines on which that contrast is measured
_LONG = 4  # type sizes: a shorter scrap can read well by chance
_SCRAPS = 50  # a page with more short lines than this may be only texture
_CHANCE = 0.08  # the share of such lines that reads well by chance
# A figure with this share of its ink in text is text; the rest may be its frame.
_MOSTLY_TEXT = 0.85
_IN_FIGURE = 0.7  # a line with more than this share in a figure lies on it
_PICTURE_LINE = 2.5  # type sizes: a picture's grain passes for shorter lines
_ENGLISH = re.compile(r"(?=.*[a-z]{4})[A-Za-z .,]{8,}")  # words, and no operator


def _on(line: TextLine, figures: list[DraftRegion], *kinds: Kind) -> bool:
    return any(figure.kind in kinds and line.box.mostly_in(figure.box) for figure in figures)


def _in_table(line: TextLine, found: Segmentation) -> bool:
    return any(line.box.mostly_in(box) for box in found.grids + found.tabular)


def _is_figure(figure: DraftRegion, lines: list[TextLine], found: Segmentation) -> bool:
    box = figure.box.within(found.ink.mask.shape)
    labels = [
        line for line in lines if line.box.share_in(box) > _IN_FIGURE and line.confidence > _LIKELY
    ]
    if figure.kind is Kind.FORMULA:  # words in our script are text, whatever stands by them
        near = [n.text for n in lines if n.box.mostly_in(box) and n.confidence > _LIKELY]
        sure = [n for n in labels if n.confidence > _SURE]
        inked = cv2.countNonZero(found.ink.mask[box.slices])
        rules = sum(rule.box.share_in(box) * rule.box.area for rule in found.rules)
        if sure and sum(len(line.ink) for line in sure) + rules > _MOSTLY_TEXT * inked:
            return False  # a total between its rules, or a line of a program
        italics = any(_ENGLISH.fullmatch(line.text) for line in sure)
        return not italics and len(re.findall("[ء-يپ-ۓ]{3,}", " ".join(near))) < 2
    if not labels:
        return True
    return sum(len(line.ink) for line in labels) < _MOSTLY_TEXT * cv2.countNonZero(
        found.ink.mask[box.slices]
    )


def _show_through(found: Segmentation) -> set[TextLine]:
    """Lines of the page's back: far paler than its print, and unreadable as they are mirrored."""
    unsure = [line for line in found.lines if line.confidence < _LIKELY]
    sure = sorted((n for n in found.lines if n.confidence >= _LIKELY), key=lambda n: -n.length)
    if not unsure or not sure:
        return set()
    usual = median([writing.contrast(line, found) for line in sure[:_SAMPLES]])
    return {line for line in unsure if writing.contrast(line, found) < _GHOST * usual}


def _is_grain(lines: list[TextLine]) -> bool:
    """Whether the page is a texture: scraps all over, of which hardly any reads."""
    return (
        len(lines) > _SCRAPS
        and median([line.length for line in lines]) < _LONG
        and sum(line.confidence > _LIKELY for line in lines) < _CHANCE * len(lines)
    )


def in_doubt(found: Segmentation) -> list[int]:
    """The indices of the lines that are short or unsure. All others are text, wherever they lie."""
    return [
        n
        for n, line in enumerate(found.lines)
        if line.confidence <= _SURE or len(re.findall(r"\w", line.text)) < _WORDS
    ]


def settle_doubts(found: Segmentation) -> Segmentation:
    """Drops the lines that are not writing, and the figures that read as text."""
    if _is_grain(found.lines):
        long = [line for line in found.lines if line.length > _LONG]
        found = replace(found, lines=long, grids=[], tabular=[])
    figures = [figure for figure in found.figures if _is_figure(figure, found.lines, found)]
    found, doubted = replace(found, figures=figures), in_doubt(found)
    dropped = _show_through(found) | {
        line
        for n, chance in zip(doubted, writing.chances(found, doubted), strict=True)
        if not (line := found.lines[n]).words
        or chance <= KEPT_FROM
        or _on(line, figures, Kind.FORMULA)
    }
    return replace(found, lines=[line for line in found.lines if line not in dropped])


def without_doubts(found: Segmentation) -> Segmentation:
    """Drops doubtful lines by their shape alone, for when nothing is read."""

    def likely(line: TextLine) -> bool:
        if _on(line, found.figures, Kind.FORMULA):
            return False
        if _in_table(line, found):
            return True
        least = _PICTURE_LINE if _on(line, found.figures, Kind.PICTURE) else 0
        return not line.path.doubtful and line.extent.width > least * line.size

    return replace(found, lines=list(filter(likely, found.lines)))

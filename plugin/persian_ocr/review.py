"""Settle what segmentation doubted, from how it read.

A line that reads as rubbish is not text: it is dropped here, and its ink is kept as a bitmap with
the other leftovers. A figure whose ink is nearly all confident text is not a figure.
"""

import re
from dataclasses import replace

import cv2

from persian_ocr.layout.grouping import near_pairs
from persian_ocr.layout.parts import Block, Segmentation
from persian_ocr.layout.strip import Strip
from persian_ocr.page import Kind

# Mean word confidence. Losing text is the worse fault, so a line that looks like one needs little.
_SURE, _LIKELY, _POSSIBLE = 0.8, 0.6, 0.3
_LONG = 4  # type sizes: a shorter scrap can read well by chance
_MOSTLY_TEXT = 0.85  # of a figure's ink


def _on(strip: Strip, figures: list[Block], *kinds: Kind) -> bool:
    return any(figure.kind in kinds and strip.box.share_in(figure.box) > 0.5 for figure in figures)


def _company(strips: list[Strip]) -> list[float]:
    """For each line, the best confidence among itself and the long, like lines next to it."""
    best = [strip.confidence for strip in strips]
    for i, j in near_pairs([strip.box.grown(0, strip.size) for strip in strips]):
        if 0.7 < strips[i].size / strips[j].size < 1.4:
            for n, other in ((i, strips[j]), (j, strips[i])):
                if other.extent.width > _LONG * other.size:
                    best[n] = max(best[n], other.confidence)
    return best


def _is_text(strip: Strip, company: float, figures: list[Block]) -> bool:
    signs, length = len(re.findall(r"\w", strip.text)), strip.extent.width / strip.size
    if _on(strip, figures, Kind.TABLE):
        return strip.confidence > _POSSIBLE or (signs > 0 and not strip.thread.doubtful)
    if _on(strip, figures, Kind.PICTURE):
        return signs >= 3 and strip.confidence > (
            _SURE if strip.thread.doubtful or signs < 6 else _LIKELY
        )
    if strip.thread.doubtful or _on(strip, figures, Kind.DRAWING):
        # Page numbers are short, and stand alone; but a speck or a scratch reads as 0, 1 or 5.
        number = strip.text.isdecimal() and (signs > 1 or int(strip.text) not in (0, 1, 5))
        return signs >= 1 and strip.confidence > (_LIKELY if number or signs >= 4 else _SURE)
    if not signs:  # a row of stars or dots is text only if it reads well
        return length > 1 and strip.confidence > _LIKELY
    if length > _LONG and not any(map(str.isalpha, strip.text)):  # a ragged edge reads as digits
        return strip.confidence > _POSSIBLE
    return company > _POSSIBLE / 2 and signs > length / 8


def _is_figure(figure: Block, strips: list[Strip], found: Segmentation) -> bool:
    box = figure.box.within(found.ink.mask.shape)
    own = [
        strip for strip in strips if strip.box.share_in(box) > 0.7 and strip.confidence > _LIKELY
    ]
    if figure.kind is Kind.TABLE or not own:
        return True
    return sum(len(strip.ink) for strip in own) < _MOSTLY_TEXT * cv2.countNonZero(
        found.ink.mask[box.slices]
    )


def review(found: Segmentation) -> Segmentation:
    """After reading."""
    figures = [figure for figure in found.figures if _is_figure(figure, found.strips, found)]
    judged = zip(found.strips, _company(found.strips), strict=True)
    return replace(
        found,
        strips=[strip for strip, company in judged if _is_text(strip, company, figures)],
        figures=figures,
    )


def without_doubts(found: Segmentation) -> Segmentation:
    """In place of a review when nothing is read: shape alone decides."""

    def likely(strip: Strip) -> bool:
        if _on(strip, found.figures, Kind.TABLE):
            return True
        least = 2.5 if _on(strip, found.figures, Kind.PICTURE) else 0
        return not strip.thread.doubtful and strip.extent.width > least * strip.size

    return replace(found, strips=list(filter(likely, found.strips)))

"""Settle what segmentation doubted, from how it read.

A line that reads as rubbish is not text: it is dropped here, and its ink is kept as a bitmap with
the other leftovers. A figure whose ink is nearly all confident text is not a figure.
"""

import re
from dataclasses import replace

import cv2

from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import near_pairs
from persian_ocr.raster.quantiles import median, quantile
from persian_ocr.segment.segmentation import DraftRegion, Segmentation

# Mean word confidence. Losing text is the worse fault, so a line that looks like one needs little.
_SURE, _LIKELY, _POSSIBLE = 0.8, 0.6, 0.3
_LONG = 4  # type sizes: a shorter scrap can read well by chance
_FLUSH, _PITCH = 0.4, (1, 2.2)  # type sizes off the margin, and down, to a paragraph's next line
_GHOST = 0.3  # of the contrast of the page's print: the most that shows through the paper
_DARKEST, _PROBES, _SAMPLES = 0.2, 500, 5  # the quantile, the pixels and the lines that measure it
_SCRAPS, _CHANCE = 50, 0.08  # among so many scraps, up to this share reads well by chance
_FULL_LINE, _FULL_PAGE = 12, 5  # type sizes; and so many such lines show where the margins are
_AT_EDGE, _MARGIN, _CUT = 0.5, 2, 0.4  # type sizes from the edge and from the text; a confidence
_MOSTLY_TEXT = 0.85  # of a figure's ink: the rest may be its frame
_IN_FIGURE = 0.7  # of a line's box
_LIKE_SIZE = (0.7, 1.4)  # the ratio of type sizes within which a neighbour vouches for a line
_WORD, _WORDS = 4, 6  # signs: from these on, a reading is ever less likely to be chance
_ON_PICTURE = 3  # signs: a picture's grain reads as one or two
_PICTURE_LINE = 2.5  # type sizes: the same, where nothing is read
_SPARSEST = 8  # type sizes for each sign: more is a rule or an ornament
_ENGLISH = re.compile(r"(?=.*[a-z]{4})[A-Za-z .,]{8,}")  # words, and no operator
_MEANINGFUL = re.compile("[{}☐☒☑✓;]+")  # signs that say something by themselves
_LOOK_ALIKES = (0, 1, 5)  # the digits that a speck, a scratch and a ring read as


def _on(line: TextLine, figures: list[DraftRegion], *kinds: Kind) -> bool:
    return any(figure.kind in kinds and line.box.share_in(figure.box) > 0.5 for figure in figures)


def _in_table(line: TextLine, found: Segmentation) -> bool:
    return any(line.box.share_in(box) > 0.5 for box in found.grids + found.tabular)


def _company(lines: list[TextLine]) -> list[float]:
    """For each line, the best confidence among itself and the long, like lines next to it."""
    best = [line.confidence for line in lines]
    for i, j in near_pairs([line.box.grown(0, line.size) for line in lines]):
        if _LIKE_SIZE[0] < lines[i].size / lines[j].size < _LIKE_SIZE[1]:
            for n, other in ((i, lines[j]), (j, lines[i])):
                if other.extent.width > _LONG * other.size:
                    best[n] = max(best[n], other.confidence)
    return best


def _ends_paragraph(line: TextLine, lines: list[TextLine]) -> bool:
    """Whether it starts at the margin of a long, well-read line just above it."""
    return any(
        other.length > 2 * _LONG
        and other.confidence > _LIKELY
        and abs(other.box.right - line.box.right) < _FLUSH * other.size
        and _PITCH[0] < (line.box.centre[1] - other.box.centre[1]) / other.size < _PITCH[1]
        for other in lines
    )


def _show_through(found: Segmentation) -> set[TextLine]:
    """Lines of the page's back: far paler than its print, and unreadable as they are mirrored."""

    def contrast(line: TextLine) -> float:
        xs, ys = line.ink[:: len(line.ink) // _PROBES + 1].T
        return 255 - quantile(found.ink.flat[ys, xs], _DARKEST)

    unsure = [line for line in found.lines if line.confidence < _LIKELY]
    sure = sorted((n for n in found.lines if n.confidence >= _LIKELY), key=lambda n: -n.length)
    if not unsure or not sure:
        return set()
    usual = median([contrast(line) for line in sure[:_SAMPLES]])
    return {line for line in unsure if contrast(line) < _GHOST * usual}


def _cut_off(found: Segmentation) -> set[TextLine]:
    """What the scan's edge leaves of a line in the margin, such as a library's mark, if it does not read."""
    long = [line.body() for line in found.lines if line.length > _FULL_LINE]
    if len(long) < _FULL_PAGE:
        return set()
    text, scan = Box.union(long), found.ink.scan
    return {
        line
        for line in found.lines
        if line.confidence < _CUT
        and min(line.body().top - scan.top, scan.bottom - line.body().bottom) < _AT_EDGE * line.size
        and line.body().y_overlap(text) < -_MARGIN * line.size
    }


def _is_text(line: TextLine, company: float, found: Segmentation) -> bool:
    figures = found.figures
    signs, length = len(re.findall(r"\w", line.text)), line.extent.width / line.size
    if line.confidence > _SURE and (signs >= _WORDS or _MEANINGFUL.fullmatch(line.text)):
        return not (signs < _WORDS and _on(line, figures, Kind.PICTURE, Kind.DRAWING, Kind.FORMULA))
    if _on(line, figures, Kind.FORMULA):
        return False
    if _in_table(line, found) and not _on(line, figures, Kind.PICTURE, Kind.DRAWING):
        return (
            line.confidence > _POSSIBLE
            or line.text.isdecimal()
            or (signs > 0 and not line.path.doubtful)
        )
    if _on(line, figures, Kind.PICTURE):
        if line.path.doubtful or signs < _WORDS:
            return signs >= _ON_PICTURE and line.confidence > _SURE
        return line.confidence > (_LIKELY if signs < 2 * _WORDS else (_LIKELY + _POSSIBLE) / 2)
    if line.path.doubtful or _on(line, figures, Kind.DRAWING):
        if signs > 1 and line.confidence > _POSSIBLE and _ends_paragraph(line, found.lines):
            return True
        # Page numbers are short, and stand alone.
        number = line.text.isdecimal() and (signs > 1 or int(line.text) not in _LOOK_ALIKES)
        return signs >= 1 and line.confidence > (_LIKELY if number or signs >= _WORD else _SURE)
    if not signs:  # a row of stars or dots is text only if it reads well
        return length > 1 and line.confidence > _LIKELY
    if signs <= 2 and line.confidence < _POSSIBLE and not line.text.isdecimal():
        return False
    if length > _LONG and not any(map(str.isalpha, line.text)):  # a ragged edge reads as digits
        return line.confidence > _POSSIBLE
    return company > _POSSIBLE / 2 and signs > length / _SPARSEST


def _is_figure(figure: DraftRegion, lines: list[TextLine], found: Segmentation) -> bool:
    box = figure.box.within(found.ink.mask.shape)
    labels = [
        line for line in lines if line.box.share_in(box) > _IN_FIGURE and line.confidence > _LIKELY
    ]
    if figure.kind is Kind.FORMULA:  # words in our script are text, whatever stands by them
        near = [n.text for n in lines if n.box.share_in(box) > 0.5 and n.confidence > _LIKELY]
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


def _is_grain(lines: list[TextLine]) -> bool:
    """Whether the page is a texture: scraps all over, of which hardly any reads."""
    return (
        len(lines) > _SCRAPS
        and median([line.length for line in lines]) < _LONG
        and sum(line.confidence > _LIKELY for line in lines) < _CHANCE * len(lines)
    )


def settle_doubts(found: Segmentation) -> Segmentation:
    """Without the lines that read as rubbish, and the figures that read as text."""
    if _is_grain(found.lines):
        return replace(
            found,
            lines=[
                n
                for n in found.lines
                if n.length > _LONG
                and n.confidence > (_POSSIBLE if n.length > 2 * _LONG else _LIKELY)
            ],
            grids=[],
            tabular=[],
        )
    figures = [figure for figure in found.figures if _is_figure(figure, found.lines, found)]
    judged = zip(found.lines, _company(found.lines), strict=True)
    found = replace(found, figures=figures)
    ghosts = _show_through(found) | _cut_off(found)
    return replace(
        found, lines=[n for n, near in judged if n not in ghosts and _is_text(n, near, found)]
    )


def without_doubts(found: Segmentation) -> Segmentation:
    """Without the doubtful lines. Where nothing is read, shape alone decides."""

    def likely(line: TextLine) -> bool:
        if _on(line, found.figures, Kind.FORMULA):
            return False
        if _in_table(line, found):
            return True
        least = _PICTURE_LINE if _on(line, found.figures, Kind.PICTURE) else 0
        return not line.path.doubtful and line.extent.width > least * line.size

    return replace(found, lines=list(filter(likely, found.lines)))

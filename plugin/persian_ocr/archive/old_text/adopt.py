"""Takes a PDF's own words in place of ours, where its text is sound and the two differ.

Where they agree in their letters and digits, ours stay: a PDF often lacks its half-spaces, and has
its brackets and vowel marks out of order.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from persian_ocr.archive.old_text.evidence import SURE, is_malformed, own_letters
from persian_ocr.archive.old_text.fonts import Font, leveller, main_font, signs_by_line
from persian_ocr.archive.old_text.verdict import judge
from persian_ocr.load.pdf_layer import Layer, Sign
from persian_ocr.page import Line, Page, Word
from persian_ocr.raster.geometry import Box, to_polygon
from persian_ocr.raster.grouping import connected
from persian_ocr.text import spelling
from persian_ocr.text.direction import reading_order
from persian_ocr.text.lexicon import bare, commonness

_SPACE = 0.12  # type sizes: a wider gap parts two words
_OVERLAP = 0.25  # two words that share more than this of the narrower one are in the same place
# Invisible text may be another program's OCR, so it only replaces words less confident than this.
_DOUBTED = 0.6
# The signs that words and numbers are made of.
_ORDINARY = re.compile(r"[\w\u064b-\u065f\u200c.,:;!?%/،؛؟٪٫٬()\[\]«»'-]+")
_BRACKETS = re.compile(r"[()\[\]{}«»<>]")

_Placed = tuple[Sign, Box]  # with its box on the level line


def _typed_words(signs: Sequence[_Placed], size: float) -> Iterator[list[_Placed]]:
    """The PDF's words from the left, split at gaps, since pdfium misplaces right-to-left spaces."""
    word, end = list[_Placed](), 0
    for sign, box in (pair for pair in signs if pair[0].text.strip()):
        if word and box.left - end > _SPACE * size:
            yield word
            word = []
        end = max(end, box.right) if word else box.right
        word.append((sign, box))
    yield from [word] * bool(word)


def _text(signs: Sequence[_Placed], left_to_right: bool) -> str:
    """In logical order. A glyph may stand for several letters, which are in that order already."""
    glyphs = (
        "".join(sign.text for sign, _ in own) for _, own in groupby(signs, lambda pair: pair[1])
    )
    plain = (
        unicodedata.normalize("NFKC", glyph) if re.search("[\ufb00-\ufeff]", glyph) else glyph
        for glyph in glyphs
    )
    drawn = "".join(g[::-1] if re.match("[\u0620-\u065f\u066e-\u06d5]", g) else g for g in plain)
    return "".join(
        sign for _, sign in reading_order(drawn.replace("\u0640", ""), left_to_right)
    ).strip()


def _essence(texts: Sequence[str]) -> list[str]:
    """The letters and digits of the texts, normalised and sorted."""
    digits = (str(int(sign)) for text in texts for sign in text if sign.isdecimal())
    return sorted([*"".join(map(bare, texts)), *digits])


def _is_known(texts: Sequence[str]) -> bool:
    return all(commonness(text) for text in texts)


def _is_better(theirs: Sequence[str], ours: Sequence[Word], shown: bool, foreign: bool) -> bool:
    """Whether the PDF's words should replace ours.

    Even sound text has glyphs with no code, formulas in pieces, and signs printed twice for bold.
    So it must have as many letters and digits as we read, unless we cannot read its language.
    """
    read, least = [word.text for word in ours], min(word.confidence for word in ours)
    said, seen = _essence(theirs), _essence(read)
    if said == seen or not all(_ORDINARY.fullmatch(text) for text in theirs):
        return False
    if any(word.raised for word in ours) or not (shown or foreign or least < _DOUBTED):
        return False
    if foreign:
        return 2 * len(said) > len(seen)
    known = _is_known(theirs) and least < SURE and abs(len(said) - len(seen)) == 1
    wrongly_coded = least > SURE and _is_known(read) and not _is_known(theirs)
    return (
        (known or len(said) == len(seen) > 1)
        and not wrongly_coded
        and not any(map(is_malformed, theirs))
    )


def _like_ours(text: str, ours: str, language: str | None) -> str:
    """With the brackets and the form of digits that the print shows."""
    if len(_BRACKETS.findall(text)) == len(brackets := _BRACKETS.findall(ours)):
        text = _BRACKETS.sub(lambda _: brackets.pop(0), text)
    if re.search("[۰-۹٠-٩]", ours):
        text = spelling.with_digits(text, "persian" if language == "fas" else "arabic")
    return spelling.coded(text, "fas") if language == "fas" else text


def _line(
    line: Line, signs: Sequence[_Placed], sound: set[Font], page: Page, language: str | None
) -> Line:
    level = leveller(line)
    typed, row = list(_typed_words(signs, line.type_size)), Box.around(level(line.outline))
    boxes = [Box.around(level(word.outline)) for word in line.words]
    boxes += [Box.union(box for _, box in word) for word in typed]
    count = len(line.words)
    links = [
        (a, b)
        for a in range(count)
        for b in range(count, len(boxes))
        if boxes[a].x_overlap(boxes[b]) > _OVERLAP * min(boxes[a].width, boxes[b].width)
    ]
    words = [[word] for word in line.words]
    for group in connected(len(boxes), links):
        ours, theirs = sorted(n for n in group if n < count), sorted(n for n in group if n >= count)
        fonts = {main_font([sign for sign, _ in typed[n - count]]) for n in theirs}
        if not ours or not theirs or not fonts <= sound or ours[-1] - ours[0] >= len(ours):
            continue
        texts, read = (
            [_text(typed[n - count], line.left_to_right) for n in theirs],
            [line.words[n] for n in ours],
        )
        if _is_better(texts, read, all(font and font[1] for font in fonts), language is None):
            said = " ".join(word.text for word in read)
            places = (replace(boxes[n], top=row.top, bottom=row.bottom) for n in theirs)
            outlines = (
                to_polygon(level.inverse(b.corners), (page.height, page.width)) for b in places
            )
            new = [
                replace(
                    read[0], text=_like_ours(text, said, language), confidence=1, outline=outline
                )
                for text, outline in zip(texts, outlines, strict=True)
            ]
            backwards = any(re.search("[\u0620-\u06d5]", text) for text in texts)
            words[ours[0] : ours[-1] + 1] = [
                new[:: -1 if backwards else 1],
                *[[]] * (len(ours) - 1),
            ]
    return replace(line, words=tuple(word for own in words for word in own))


def with_own_words(page: Page, layer: Layer) -> Page:
    verdict = judge(layer, page, "judge")
    if not (verdict.survives and verdict.in_place):
        return page
    fonts = {(sign.glyph.font, sign.glyph.painted) for sign in layer.signs if sign.glyph}
    miscoded = {font for font, _, _ in verdict.edit.digits}
    sound = {font for font in fonts - set(verdict.edit.silenced) if font[0] not in miscoded}
    # None stands for Urdu, Kurdish and their like, which we cannot read and must not respell.
    language = None if own_letters("".join(sign.text for sign in layer.signs)) else page.language
    pairs = zip(page.lines, signs_by_line(layer, page), strict=True)
    return page.with_lines(_line(line, signs, sound, page, language) for line, signs in pairs)

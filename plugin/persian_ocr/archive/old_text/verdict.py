"""The fate of a page's old text: each font is kept, mended or silenced, and we write what is left."""

from dataclasses import dataclass
from typing import Literal

from persian_ocr.archive.old_text.evidence import is_bad
from persian_ocr.archive.old_text.fonts import Covered, Font, by_font, covered_words
from persian_ocr.archive.old_text.repairs import has_arabic_yeh, wrong_digits
from persian_ocr.load.pdf_layer import Layer
from persian_ocr.page import Page
from persian_ocr.text.lexicon import bare
from persian_ocr.write.pdf.old_text import TextEdit

_COVERED = 0.6  # of the writing: a page or a line with text for this much of it needs no more
_TELLING = 4  # words: a shorter line may be found in any text by chance

Policy = Literal["judge", "redo", "keep"]


@dataclass(frozen=True)
class Verdict:
    layer: str  # for the report: kept, replaced, repaired, or completed where it was only a part
    edit: TextEdit
    survives: bool  # whether any of the old text is left


def _share(words: list[Covered], had: list[bool]) -> float:
    lengths = [len(pair.word.text) for pair in words]
    return sum(n for n, present in zip(lengths, had, strict=True) if present) / max(sum(lengths), 1)


def _had(line: list[Covered], silenced: set[Font], letters: str) -> list[bool]:
    """For each word, whether the text that stays stands for it. A transcription may lie anywhere."""
    had = [bool(pair.signs) and pair.font not in silenced for pair in line]
    if any(pair.font in silenced for pair in line):
        return had
    found = [len(word := bare(pair.word.text)) > 2 and word in letters for pair in line]
    whole = _share(line, had) > _COVERED or (
        len(line) >= _TELLING and _share(line, found) > _COVERED
    )
    return [True] * len(line) if whole else had


def judge(layer: Layer, page: Page, policy: Policy) -> Verdict:
    """`page` is our reading."""
    lines = covered_words(layer, page)
    words = [pair for line in lines for pair in line]
    fonts = by_font(layer, page, words)
    seen = {font for font in fonts if font[1] and layer.shows}

    def letters(left_out: set[Font]) -> str:
        kept = (text for font, text in fonts.items() if font not in left_out)
        under = (pair.letters for pair in words if pair.font not in left_out)
        return "".join(
            [*under, *(bare(word) for text in kept for word in (*text.extracted, *text.placed))]
        )

    silenced: set[Font] = set()
    if policy == "redo":  # a visible stamp on a scan is no text layer, and stays
        typeset = _share(words, [pair.font in seen for pair in words]) > _COVERED
        used = {(sign.glyph.font, sign.glyph.painted) for sign in layer.signs if sign.glyph}
        silenced = {font for font in used if typeset or not (font[1] and layer.shows)}
    elif policy == "judge":
        whole = letters(set())
        silenced = {font for font, text in fonts.items() if is_bad(text, whole, font in seen)}
    persian, digits = list[int](), list[tuple[int, int, str]]()
    if policy != "keep":
        sound = {font: text for font, text in fonts.items() if font not in silenced}
        if page.language == "fas":
            persian = sorted({font[0] for font, text in sound.items() if has_arabic_yeh(text)})
        digits = wrong_digits(layer, [pair for pair in words if pair.font in seen - silenced])
    remaining = letters(silenced)
    had = [present for line in lines for present in _had(line, silenced, remaining)]
    if complete := not silenced and (not words or _share(words, had) > _COVERED):
        had = [True] * len(words)
    unwritten = tuple(n for n, present in enumerate(had) if present)
    edit = TextEdit(tuple(sorted(silenced)), tuple(persian), tuple(digits), unwritten)
    mended = "repaired" if persian or digits else "kept" if complete else "completed"
    return Verdict(
        "replaced" if silenced else mended, edit, not fonts or bool(fonts.keys() - silenced)
    )

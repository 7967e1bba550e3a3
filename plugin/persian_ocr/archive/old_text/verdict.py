"""Decides on a page's old text: each font is kept, repaired or made unsearchable, and we add the
rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from persian_ocr.archive.old_text.corrected import is_on
from persian_ocr.archive.old_text.evidence import is_bad
from persian_ocr.archive.old_text.fonts import Covered, Font, by_font, covered_words
from persian_ocr.archive.old_text.repairs import has_arabic_yeh, wrong_digits
from persian_ocr.load.corrections import Place
from persian_ocr.load.pdf_layer import Layer
from persian_ocr.page import Page
from persian_ocr.text.lexicon import bare
from persian_ocr.write.pdf.old_text import TextEdit

_COVERED = 0.6  # a page or a line whose old text covers this share of its writing needs no more
# If a smaller share of the shared words lies where we read them, the text is misplaced.
_IN_PLACE = 0.3
_TELLING = 4  # words: a shorter line may be found in any text by chance

Policy = Literal["judge", "redo", "keep"]


@dataclass(frozen=True)
class Verdict:
    layer: str  # for the report: kept, replaced, repaired, or completed where it was only a part
    edit: TextEdit
    survives: bool  # whether any of the old text is left
    in_place: bool  # whether the old text lies on the lines that it stands for


def _share(words: list[Covered], had: list[bool]) -> float:
    lengths = [len(pair.word.text) for pair in words]
    return sum(n for n, present in zip(lengths, had, strict=True) if present) / max(sum(lengths), 1)


def _had(line: list[Covered], silenced: set[Font], letters: str) -> list[bool]:
    """For each of our words, whether the kept text already has it.

    A transcription may lie anywhere.
    """
    had = [bool(pair.signs) and pair.font not in silenced for pair in line]
    if any(pair.font in silenced for pair in line):
        return had
    found = [len(word := bare(pair.word.text)) > 2 and word in letters for pair in line]
    whole = _share(line, had) > _COVERED or (
        len(line) >= _TELLING and _share(line, found) > _COVERED
    )
    return [True] * len(line) if whole else had


def _agrees(pair: Covered) -> bool:
    """Whether the old signs have our word's letters and digits."""
    ours, theirs = (
        sorted(int(sign) for sign in text if sign.isdecimal())
        for text in (pair.word.text, "".join(sign.text for sign in pair.signs))
    )
    return pair.letters == bare(pair.word.text) and ours == theirs


def _is_in_place(words: list[Covered], letters: str) -> bool:
    known = [pair for pair in words if len(word := bare(pair.word.text)) > 2 and word in letters]
    return len(known) < _TELLING or sum(map(_agrees, known)) > _IN_PLACE * len(known)


def judge(layer: Layer, page: Page, policy: Policy, corrected: Sequence[Place] = ()) -> Verdict:
    """`page` is our reading. Its words on the `corrected` lines are always written, and are no evidence."""
    every = [word for line in page.lines for word in line.words]
    numbers = [n for n, word in enumerate(every) if not any(is_on(word, p) for p in corrected)]
    read = {id(every[n]) for n in numbers}
    lines = [
        [pair for pair in line if id(pair.word) in read] for line in covered_words(layer, page)
    ]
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
    unwritten = {n: pair for n, pair, present in zip(numbers, words, had, strict=True) if present}
    confirmed = tuple(n for n, pair in unwritten.items() if _agrees(pair))
    edit = TextEdit(
        tuple(sorted(silenced)), tuple(persian), tuple(digits), tuple(unwritten), confirmed
    )
    mended = "repaired" if persian or digits else "kept" if complete else "completed"
    return Verdict(
        "replaced" if silenced else mended,
        edit,
        not fonts or bool(fonts.keys() - silenced),
        layer.shows or _is_in_place(words, remaining),
    )

"""Single signs that keep an otherwise sound layer from being searched: Arabic yeh, and wrong digits."""

import re
import unicodedata
from collections import Counter, defaultdict

from persian_ocr.archive.old_text.evidence import SURE, own_letters
from persian_ocr.archive.old_text.fonts import Covered, FontText
from persian_ocr.load.pdf_codes import Glyph
from persian_ocr.load.pdf_layer import Layer
from persian_ocr.text import spelling
from persian_ocr.text.direction import drawing_order

_PERSIAN_LETTERS = 2  # this many words with a letter that Arabic lacks show that a text is Persian
_OFTEN = 4  # the number of readings of one glyph that counts as often
_UNANIMOUS = 0.9  # the share of those readings that must agree


def has_arabic_yeh(text: FontText) -> bool:
    """Whether it is Persian, typed with Arabic's yeh or kaf. An Arabic quotation rightly has them."""
    words = [unicodedata.normalize("NFKC", word) for word in text.placed]
    typed = [word for word in words if re.search("[يكى]", word)]
    if not typed or own_letters("".join(words)):
        return False
    persian = [word for word in typed if re.search("[پچژگی]", word)]
    language = spelling.detect(spelling.coded(" ".join(typed), "fas"))
    return language == "fas" and (len(persian) >= _PERSIAN_LETTERS or 8 * len(typed) > len(words))


def _value(text: str) -> int | None:
    return int(text) if len(text) == 1 and text.isdecimal() else None


def _readings(words: list[Covered]) -> dict[Glyph, list[tuple[str, str]]]:
    """For each painted glyph that we surely read as a digit: that digit, and the layer's sign."""
    readings: dict[Glyph, list[tuple[str, str]]] = defaultdict(list)
    for pair in words:
        drawn = [sign for _, sign in drawing_order(pair.word.text)]
        number = not any(map(str.isalpha, drawn))
        if number and pair.word.confidence > SURE and len(drawn) == len(pair.signs):
            for digit, sign in zip(drawn, pair.signs, strict=True):
                # A lone sign that looks like a digit may well be a bullet or a tick.
                telling = sum(map(str.isdecimal, drawn)) > 1 or sign.text.isdecimal()
                if digit.isdecimal() and telling and sign.glyph and sign.glyph.painted:
                    readings[sign.glyph].append((digit, sign.text))
    return readings


def wrong_digits(layer: Layer, words: list[Covered]) -> list[tuple[int, int, str]]:
    """The miscoded digits: each one's font, its code, and the digit that it shows.

    We might misread one glyph every time, so the font must show a fault of its own: two glyphs for
    one digit, a digit that is coded as something else, or several wrong digits.
    """
    said = {sign.glyph: sign.text for sign in layer.signs if sign.glyph}
    wrong: dict[int, list[tuple[Glyph, str, int]]] = defaultdict(list)
    readings = _readings(words)
    shown = Counter((glyph.font, seen_as[0][0]) for glyph, seen_as in readings.items())
    for glyph, seen_as in readings.items():
        differing = Counter(d for d, theirs in seen_as if _value(theirs) != int(d))
        [(digit, count)] = differing.most_common(1) or [("", 0)]
        # If we read two glyphs as one digit, the fault is likelier ours.
        if count >= _UNANIMOUS * len(seen_as) and (
            shown[glyph.font, digit] == 1 or count >= _OFTEN
        ):
            wrong[glyph.font].append((glyph, digit, count))
    repairs = []
    for font, faults in wrong.items():
        uses = Counter(text for glyph, text in said.items() if glyph.font == font)
        for glyph, digit, count in faults:
            no_digit = _value(said[glyph]) is None and said[glyph] not in ".,:/·•-،oO°lI|اه"
            betrayed = no_digit or (_value(said[glyph]) is not None and uses[said[glyph]] > 1)
            several = len(faults) > 2 or (len(faults) == 2 and sum(n for *_, n in faults) > 3)
            if several or (betrayed and count > 1):
                repairs.append((font, glyph.code, digit))
    return repairs

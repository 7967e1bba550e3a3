"""The input form of `packed` and `nastaliq`, the two networks that Tesseract runs fastest.

Every three rows of a line become the three colour channels of one row. The first layer gets the
same numbers, but Tesseract has a third of the pixels to handle, which saves a tenth of its time. It
also does not stretch a colour image's contrast, which can turn paper noise black.

Latin letters are named by their full-width forms. With their own names, Tesseract would spend most
of its start-up on a table of English misreadings that it never uses for such a network.
"""

from string import ascii_letters

import cv2

from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise.raw_line import Engine, Found, RawLine, Step

NAMES = NASKH, NASTALIQ = "packed", "nastaliq"
ROWS = 3
ALIASES = {ord(letter): ord(letter) - ord("A") + 0xFF21 for letter in ascii_letters}
LETTERS = {alias: letter for letter, alias in ALIASES.items()}
_NAMES = {chr(alias): chr(letter) for alias, letter in LETTERS.items()}


def _packed(line: Pixels) -> Pixels:
    return cv2.merge([line[n::ROWS] for n in range(ROWS)])


def with_letters(steps: list[Step]) -> list[Step]:
    """The steps, with full-width aliases replaced by the Latin letters."""
    return [[(_NAMES.get(sign, sign), share) for sign, share in step] for step in steps]


def read(engine: Engine, lines: list[Pixels]) -> list[RawLine]:
    """Reads lines with an engine that has the packed data. Signs come back in visual order.

    The steps keep their aliases, since few are ever used; `with_letters` converts them.
    """
    return [
        RawLine(
            [
                Found(w.text.translate(LETTERS), w.left, w.right, w.confidence, w.reordered)
                for w in line.words
            ],
            line.steps,
        )
        for line in engine([_packed(line) for line in lines])
    ]

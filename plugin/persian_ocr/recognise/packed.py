"""Lines for `packed` and `nastaliq`: our networks, in the form that Tesseract runs fastest.

Each three rows of a line go in as the colours of one row. The first layer gets the same numbers,
and Tesseract has a third of the pixels to trace and to shuffle, which saves a tenth of its time.
Nor does it stretch the contrast of a colour image, in which it can take ripple for black.
Latin letters go by their full-width names; with their own, Tesseract would spend most of its
start-up on a table of English misreadings that it never uses for such a network.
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
    """With Latin letters under their own names."""
    return [[(_NAMES.get(sign, sign), share) for sign, share in step] for step in steps]


def read(engine: Engine, lines: list[Pixels]) -> list[RawLine]:
    """With an engine that has the packed data. Signs come back in the order in which they are drawn.

    Few steps are ever looked at, so those are left for `with_letters`.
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

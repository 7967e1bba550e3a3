"""Lines for `packed.traineddata`: our network, in the form that Tesseract runs fastest.

Each three rows of a line go in as the colours of one row. The first layer gets the same numbers,
and Tesseract has a third of the pixels to trace and to shuffle, which saves a tenth of its time.
Latin letters go by their full-width names; with their own, Tesseract would spend most of its
start-up on a table of English misreadings that it never uses for such a network.
"""

from dataclasses import replace
from string import ascii_letters

import cv2
import numpy as np

from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise.engines import Engine, Found

NAME = "packed"
ROWS = 3
ALIASES = {ord(letter): ord(letter) - ord("A") + 0xFF21 for letter in ascii_letters}
_LETTERS = {alias: letter for letter, alias in ALIASES.items()}


def levels(line: Pixels) -> tuple[int, int]:
    """The black and the white that Tesseract finds in a grey line, along its middle row."""
    row = line[len(line) // 2]
    before, here, after = row[:-2], row[1:-1], row[2:]
    flat = (here == before) & (here == after)
    minima = here[(here <= before) & (here <= after) & ~flat]
    maxima = here[(here >= before) & (here >= after) & ~flat]
    black = int(np.sort(minima)[len(minima) // 4]) if len(minima) else 0
    white = int(np.sort(maxima)[len(maxima) * 3 // 4]) if len(maxima) else 255
    return black, max(white, black + 2)


def _packed(line: Pixels) -> Pixels:
    black, white = levels(line)  # Tesseract does not stretch a colour image itself
    stretch = ((np.arange(256) - black) * 255 / (white - black)).clip(0, 255).round()
    line = cv2.LUT(line, stretch.astype(np.uint8))
    return cv2.merge([line[n::ROWS] for n in range(ROWS)])


def read(engine: Engine, lines: list[Pixels]) -> list[list[Found]]:
    """With an engine that has the packed data. Signs come back in the order in which they are drawn."""
    return [
        [replace(word, text=word.text.translate(_LETTERS)) for word in words]
        for words in engine([_packed(line) for line in lines])
    ]

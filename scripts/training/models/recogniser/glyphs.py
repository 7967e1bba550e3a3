"""Text to glyph bitmaps, by HarfBuzz and FreeType.

Pillow does the same, but loads a face's shaping tables anew for each piece of text. With
Nastaliq's tables that takes longer than learning from the line.
"""

import re
from dataclasses import replace
from functools import cache, lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any

import freetype
import numpy as np
import uharfbuzz
from fontTools.ttLib import TTFont

from persian_ocr.raster.geometry import Box, Pixels
from scripts.pages.ornament import JOINS_ON
from scripts.training.models.recogniser.seen import Stroke, toothless


@cache
def _open(path: Path) -> tuple[Any, Any]:
    """Returns the face twice: for HarfBuzz to shape with, and for FreeType to draw with."""
    file = BytesIO(path.read_bytes())
    if path.suffix == ".woff":  # which HarfBuzz cannot unpack
        font, file = TTFont(file), BytesIO()
        font.flavor = None
        font.save(file)
    return uharfbuzz.Font(uharfbuzz.Face(file.getvalue())), freetype.Face(str(path))


@lru_cache(200_000)
def _bitmap(path: Path, em: int, glyph: int) -> tuple[Pixels, int, int]:
    """Returns a glyph's alpha mask, and the offset of its top left from the glyph's origin."""
    face = _open(path)[1]
    face.set_pixel_sizes(em, em)
    face.load_glyph(glyph, freetype.FT_LOAD_RENDER | freetype.FT_LOAD_NO_HINTING)
    bitmap = face.glyph.bitmap
    rows = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, bitmap.pitch)
    return rows, face.glyph.bitmap_left, -face.glyph.bitmap_top


def _seen_bodies(
    text: str, glyphs: list[tuple[Any, Any]], font: tuple[Path, int]
) -> dict[int, int]:
    """Maps the text index of each seen or sheen outside a ligature to its main glyph."""
    starts = {glyph.cluster for glyph, _ in glyphs} | {len(text)}
    inks = [int(_bitmap(*font, glyph.codepoint)[0].sum()) for glyph, _ in glyphs]
    return {
        letter: max(
            (n for n, (glyph, _) in enumerate(glyphs) if glyph.cluster == letter),
            key=lambda n: (glyphs[n][1].x_advance > 0, inks[n]),
        )
        for letter, sign in enumerate(text)
        if sign in "سش" and {letter, letter + 1} <= starts
    }


def draw_text(
    canvas: Pixels,
    at: tuple[float, float],
    text: str,
    font: tuple[Path, int],
    direction: str,
    features: tuple[str, ...] = (),
    seen: Stroke | None = None,
) -> float:
    """Draw one run of text from the left end of its baseline. Returns its advance.

    `font` is a file and its em in px. A feature with a leading minus is turned off.
    With `seen`, each seen and sheen that has a glyph to itself is drawn as that stroke.
    """
    (path, em), (x, y), run = font, at, uharfbuzz.Buffer()
    shaper = _open(path)[0]
    run.add_str(text)
    # Many faces have a stop and a comma of their own for Arabic script, even between its digits.
    arabic = direction == "rtl" or any("\u0600" <= sign <= "\u06ff" for sign in text)
    run.direction, run.script = direction, "Arab" if arabic else "Latn"
    uharfbuzz.shape(shaper, run, {name.lstrip("-"): name[0] != "-" for name in features})
    scale = em / shaper.face.upem
    glyphs = list(zip(run.glyph_infos, run.glyph_positions, strict=True))
    bodies = _seen_bodies(text, glyphs, font) if seen else {}
    for number, (glyph, place) in enumerate(glyphs):
        if not glyph.codepoint:
            raise LookupError(text)
        coverage, left, top = _bitmap(path, em, glyph.codepoint)
        added, letter = 0, glyph.cluster
        if seen and bodies.get(letter) == number:
            opens = not re.match(JOINS_ON, text[letter - 1 : letter])
            closes = not text[letter + 1 : letter + 2].isalpha()
            stroke = replace(seen, dotted=seen.dotted and text[letter] == "س")
            coverage, added, grown = toothless(coverage, em, stroke, opens, closes)
            top -= grown
        elif seen and letter in bodies:  # its dots
            left += round(seen.length * em / 2) * (1 if number < bodies[letter] else -1)
        left, top = (
            round(x + place.x_offset * scale) + left,
            round(y - place.y_offset * scale) + top,
        )
        box = Box(left, top, left + coverage.shape[1], top + len(coverage)).within(canvas.shape)
        if box.area:
            part = coverage[box.moved(-left, -top).slices]
            canvas[box.slices] += np.minimum(part, 255 - canvas[box.slices])
        x += place.x_advance * scale + added
    return x - at[0]

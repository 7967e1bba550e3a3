"""The invisible text, in the form that most readers search correctly.

Each line is one string in drawn order under an unmirrored matrix, with real spaces. Words are
fitted to their boxes by the widths of their codes, as changing the scaling inside a line makes
some readers reverse it. So a code stands for a character at a width.
"""

import math
import re
import unicodedata
import zlib
from importlib.resources import files
from itertools import pairwise
from typing import Any

import numpy as np
from pikepdf import Array, Dictionary, Name, Object, Pdf

from persian_ocr.load.pdf_codes import cmap
from persian_ocr.page import Line, Page
from persian_ocr.raster.geometry import Transform
from persian_ocr.text.direction import drawing_order

_SPACE = 250  # thousandths of the type size
WIDTH_STEP, MOST_STEPS = 10, 300  # widths are multiples of this, which keeps the codes few
_LEAST_STEPS = 12  # poppler takes narrower letters for one printed twice
_ROOM = 50_000  # once a font has this many codes, the next page starts a new one
# Poppler loses the words of a tilted line, so up to this tilt a line is written level.
_LEVELLED = 12  # degrees


def packed(pdf: Pdf, data: bytes, **entries: object) -> Object:
    return pdf.make_stream(zlib.compress(data), Filter=Name.FlateDecode, **entries)


class _Font:
    def __init__(self, pdf: Pdf, pairs: bool) -> None:
        self.pairs = pairs
        self.pdf, self.codes = pdf, dict[tuple[str, int], int]()
        self.object = pdf.make_indirect(
            Dictionary(
                Type=Name.Font,
                Subtype=Name.Type0,
                BaseFont=Name.GlyphLessFont,
                Encoding=Name("/Identity-H"),
            )
        )

    def code(self, sign: str, width: int) -> str:
        return f"{self.codes.setdefault((sign, width), len(self.codes) + 1):04X}"

    def finish(self) -> None:
        pdf, program = self.pdf, files(__package__).joinpath("glyphless.ttf").read_bytes()
        metrics: dict[str, Any] = {
            "FontBBox": [0, -250, 1000, 750],
            "Ascent": 750,
            "Descent": -250,
            "CapHeight": 750,
            "ItalicAngle": 0,
            "StemV": 80,
        }
        descriptor = Dictionary(
            Type=Name.FontDescriptor,
            FontName=Name.GlyphLessFont,
            Flags=4,
            FontFile2=packed(pdf, program, Length1=len(program)),
            **metrics,
        )
        glyphs = [0, *(1 + width // WIDTH_STEP for _, width in self.codes)]
        descendant = Dictionary(
            Type=Name.Font,
            Subtype=Name.CIDFontType2,
            BaseFont=Name.GlyphLessFont,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            FontDescriptor=pdf.make_indirect(descriptor),
            CIDToGIDMap=packed(pdf, np.array(glyphs, ">u2").tobytes()),
            W=[1, [width for _, width in self.codes]],
        )
        self.object.DescendantFonts = Array([pdf.make_indirect(descendant)])
        self.object.ToUnicode = packed(
            pdf, cmap({code: sign for (sign, _), code in self.codes.items()}, wide=True)
        )


def _has_width(sign: str) -> bool:
    return unicodedata.category(sign) not in ("Mn", "Cf")


def _drawn(line: Line) -> list[tuple[str, int]]:
    """The words from left to right, each with its index in the line. Brackets keep their codes."""
    text, owners = line.text, [n for n, word in enumerate(line.words) for _ in word.text + " "]
    order = [index for index, _ in drawing_order(text, line.left_to_right)]
    words, start = [], 0
    for word in "".join(text[index] for index in order).split(" "):
        if word:
            words.append((word, owners[order[start]]))
        start += len(word) + 1
    return words


def _word(word: str, width: int, font: _Font, right_to_left: bool) -> str:
    """Its codes, for the middle of a string."""
    signs = re.findall("\u200c?." if font.pairs else ".", word)
    codes = "".join(font.code(sign, width * _has_width(sign[-1])) for sign in signs)
    if not right_to_left or unicodedata.bidirectional(word[0]) in ("AL", "NSM"):
        return codes
    # Poppler puts the space to the left of a number or a stop on its other side, unless a
    # right-to-left mark stands between them. pdfium passes over a string that has no width.
    return f"> Tj <{font.code(chr(0x200F), 0)}> Tj <{codes}"


def _line(line: Line, font: _Font, to_pdf: Transform, level: float) -> str:
    dx, dy = np.subtract(line.baseline[-1], line.baseline[0])
    tilt = math.degrees(math.atan2(-dy, dx))
    along = Transform.turn(tilt)
    words = _drawn(line)
    spans = [along(line.words[n].outline)[:, 0] for _, n in words]
    size = max(float(np.ptp(along(line.outline)[:, 1])) * 0.8, 1)
    start = at = min(float(span.min()) for span in spans)
    ends = [(a.max() + b.min() - size * _SPACE / 1000) / 2 for a, b in pairwise(spans)]
    codes: list[str] = []
    for (word, _), end in zip(words, [*ends, spans[-1].max()], strict=True):
        count = max(sum(map(_has_width, word)), 1)
        steps = round((end - at) / count / size * 1000 / WIDTH_STEP)
        width = min(max(steps, _LEAST_STEPS), MOST_STEPS) * WIDTH_STEP
        codes.append(_word(word, width, font, bool(codes) and not line.left_to_right))
        at += (count * width + _SPACE) * size / 1000
    middle = along.inverse(((start + at) / 2, along(line.baseline)[:, 1].mean()))
    square = level + 90 * round((tilt - level) / 90)
    matrix = (
        Transform.scale(size, -size)
        .then(Transform.shift((start - at) / 2, 0))
        .then(Transform.turn(-(square if abs(tilt - square) <= _LEVELLED else tilt)))
        .then(Transform.shift(*middle))
        .then(to_pdf)
    )
    # Some readers judge spaces by the font size alone, so it is not left to the matrix.
    points = math.hypot(matrix.b, matrix.e)
    unit = Transform.scale(1 / points).then(matrix)
    return f"BT 3 Tr /F1 {points:.2f} Tf {operands(unit)} Tm <{font.code(' ', _SPACE).join(codes)}> Tj ET\n"


def operands(t: Transform) -> str:
    return " ".join(f"{n:.5f}" for n in (t.a, t.d, t.b, t.e, t.c, t.f))


class Layers:
    """Makes the text layers of one PDF, which share their font. Call `finish` before saving.

    With `pairs`, a half-space shares a code with its letter. pdf.js drops one that stands alone,
    but Ghostscript 10.0 garbles a code that stands for two signs.
    """

    def __init__(self, pdf: Pdf, pairs: bool = True) -> None:
        self._pdf, self._pairs, self._fonts = pdf, pairs, list[_Font]()

    def form(self, page: Page, lines: list[Line], to_pdf: Transform, level: float = 0) -> Object:
        """`level` is the tilt in the scan that a viewer will see as level."""
        if not self._fonts or len(self._fonts[-1].codes) > _ROOM:
            self._fonts.append(_Font(self._pdf, self._pairs))
        font = self._fonts[-1]
        content = "".join(_line(line, font, to_pdf, level) for line in lines if line.words)
        corners = to_pdf([(0, 0), (page.width, page.height)])
        box = [*corners.min(0).tolist(), *corners.max(0).tolist()]
        return packed(
            self._pdf,
            content.encode(),
            Type=Name.XObject,
            Subtype=Name.Form,
            BBox=box,
            Resources=Dictionary(Font=Dictionary(F1=font.object)),
        )

    def finish(self) -> None:
        for font in self._fonts:
            font.finish()

"""The text that a PDF page already has: each sign, where it stands, and which glyph it comes from."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace

import numpy as np
import pikepdf
import pypdfium2 as pdfium
from pypdfium2 import raw

from persian_ocr.load.pdf import PdfFile
from persian_ocr.load.pdf_codes import FIRST_TRACER, Glyph, traced_page
from persian_ocr.load.scan import Scan
from persian_ocr.raster.geometry import Box, Points

_Origin = tuple[float, float]


@dataclass(frozen=True)
class Sign:
    text: str
    box: Box | None  # on the scan; None for a space that the reader puts in
    glyph: Glyph | None = None  # None where that cannot be told


@dataclass(frozen=True)
class Layer:
    signs: list[Sign]  # as pdfium orders them
    shows: bool  # whether the page looks any different without it

    @property
    def boxes(self) -> list[Box]:
        return [sign.box for sign in self.signs if sign.box and sign.text.strip()]


def _signs(page: pdfium.PdfPage, shape: tuple[int, ...]) -> Iterator[tuple[Sign, _Origin]]:
    text, x, y = page.get_textpage(), ctypes.c_int(), ctypes.c_int()
    across, up = ctypes.c_double(), ctypes.c_double()
    for n in range(text.count_chars()):
        if raw.FPDFText_IsGenerated(text, n):
            yield Sign(" ", None), (0, 0)
            continue
        left, bottom, right, top = text.get_charbox(n, loose=True)
        corners = []
        for point in ((left, bottom), (right, top)):
            raw.FPDF_PageToDevice(page, 0, 0, shape[1], shape[0], 0, *point, x, y)
            corners.append((x.value, y.value))
        raw.FPDFText_GetCharOrigin(text, n, across, up)
        sign = chr(min(raw.FPDFText_GetUnicode(text, n), sys.maxunicode))
        yield Sign(sign, Box.around(corners)), (round(across.value, 2), round(up.value, 2))


def _glyphs(file: PdfFile, scan: Scan) -> dict[_Origin, Sign]:
    """The page's glyphs by their origins; none if only pdfium can parse the file."""
    with suppress(pikepdf.PdfError, pikepdf.PasswordError, IndexError, TypeError, ValueError):
        data, glyphs = traced_page(file.objects(), scan.number)
        with closing(pdfium.PdfDocument(data)) as document:
            traced = [
                (origin, replace(sign, glyph=glyphs[n]))
                for sign, origin in _signs(document[0], scan.gray.shape)
                if sign.box and 0 <= (n := ord(sign.text) - FIRST_TRACER) < len(glyphs)
            ]
        # A vowel mark may share its letter's origin.
        return dict(sorted(traced, key=lambda pair: pair[1].box.width if pair[1].box else 0))
    return {}


def glyph_places(file: PdfFile, scan: Scan) -> Points:
    """The origin of each glyph on the scan, in the order in which the page shows them.

    It is NaN for one that pdfium passes over, as it does those with no width.
    """
    data, glyphs = traced_page(file.objects(), scan.number, each_use=True)
    places, (height, width) = np.full((len(glyphs), 2), np.nan), scan.gray.shape
    x, y = ctypes.c_int(), ctypes.c_int()
    with file.page(scan.number) as page, closing(pdfium.PdfDocument(data)) as document:
        for sign, origin in _signs(document[0], scan.gray.shape):
            if sign.box and 0 <= (n := ord(sign.text) - FIRST_TRACER) < len(glyphs):
                raw.FPDF_PageToDevice(page, 0, 0, width, height, 0, *origin, x, y)
                places[n] = x.value, y.value
    return places


def read_layer(file: PdfFile, scan: Scan) -> Layer:
    with file.page(scan.number) as page:
        found = list(_signs(page, scan.gray.shape))
        if not any(sign.text.strip() for sign, _ in found):
            return Layer([], False)
        glyphs = _glyphs(file, scan)
    origins, signs = list(glyphs), []
    places = np.array(origins)
    for sign, origin in found:
        if sign.text.strip() and glyphs:
            if origin not in glyphs:
                origin = origins[int(np.abs(places - origin).sum(1).argmin())]
            # The box is the glyph's too: pdfium's for a sign of ActualText is only a guess.
            sign = replace(glyphs[origin], text=sign.text)
        signs.append(sign)
    return Layer(signs, file.shows_text(scan.number))

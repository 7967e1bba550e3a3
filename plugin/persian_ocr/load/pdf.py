"""PDF pages, rendered by pdfium as a viewer shows them."""

import ctypes
import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from threading import RLock
from typing import BinaryIO

import numpy as np
import pypdfium2 as pdfium
from PIL import Image
from pypdfium2 import raw

from persian_ocr.errors import InputError
from persian_ocr.load.scan import Scan, check_size
from persian_ocr.raster.geometry import Box

_DRAWN_DPI = 300  # for type and line art, which have no resolution of their own
_PDFIUM = RLock()  # it is not thread-safe


def _resolution(page: pdfium.PdfPage) -> float:
    """That of the page's scan, so that its pixels come through unchanged."""
    area, scans, drawn = math.prod(page.get_size()), [], False
    for item in page.get_objects():
        if item.type == raw.FPDF_PAGEOBJ_IMAGE:
            matrix, holder = item.get_matrix(), item.container
            while holder is not None:
                matrix, holder = matrix.multiply(holder.get_matrix()), holder.container
            width, height = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
            if width * height > 0.3 * area:
                across, down = item.get_px_size()
                scans.append(72 * max(across / width, down / height))
        elif item.type == raw.FPDF_PAGEOBJ_TEXT:
            drawn |= raw.FPDFTextObj_GetTextRenderMode(item) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
    # A scan placed at one pixel to the point makes a huge page; 300 dpi of that would be absurd.
    enough = min(_DRAWN_DPI, 72 * 5000 / max(page.get_size())) if scans else _DRAWN_DPI
    return max(*scans, enough if drawn else 0) if scans else enough


def _render(page: pdfium.PdfPage, width: int, height: int) -> Image.Image:
    """Without annotations, which are notes on the page and not the page."""
    bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGR, rev_byteorder=True)
    bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
    raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, raw.FPDF_REVERSE_BYTE_ORDER)
    image: Image.Image = bitmap.to_pil()
    return image


def _unlocked(file: BinaryIO, password: str | None) -> pdfium.PdfDocument:
    """An encrypted PDF that needs no password refuses one that was meant for another file."""
    try:
        return pdfium.PdfDocument(file)
    except pdfium.PdfiumError:
        if password is None:
            raise
        return pdfium.PdfDocument(file, password=password)


class PdfFile:
    def __init__(self, path: Path, password: str | None = None) -> None:
        self.path, self.password = path, password
        with self._document() as document:
            self.count = len(document)

    @contextmanager
    def _document(self) -> Iterator[pdfium.PdfDocument]:
        """Opened for each use, since pdfium keeps every image that it has decoded."""
        with _PDFIUM, self.path.open("rb") as file:
            try:
                document = _unlocked(file, self.password)
            except pdfium.PdfiumError as error:
                if error.err_code == raw.FPDF_ERR_PASSWORD:
                    raise InputError(
                        f"{self.path}: the PDF is locked. Give its password with --password."
                    ) from error
                raise InputError(
                    f"{self.path}: the PDF is damaged or cut short. Copy it again, or repair it with qpdf."
                ) from error
            with closing(document):
                yield document

    @contextmanager
    def page(self, number: int) -> Iterator[pdfium.PdfPage]:
        with self._document() as document:
            try:
                yield document[number - 1]
            except pdfium.PdfiumError as error:
                raise InputError(
                    f"{self.path}, page {number}: the page is damaged. Repair the file with qpdf."
                ) from error

    def scan(self, number: int) -> Scan:
        name = f"{self.path}, page {number}"
        with self.page(number) as page:
            images = list(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
            for item in images:
                across, down = item.get_px_size()
                check_size(across, down, name)
            dpi = _resolution(page)
            width, height = (max(round(n * dpi / 72), 1) for n in page.get_size())
            check_size(width, height, name)
            image = _render(page, width, height)
            gray = np.asarray(image.convert("L"))
            if gray.min() == gray.max():  # pdfium passes over an image that it cannot decode
                for item in images:
                    item.get_bitmap()
        return Scan(image, gray, dpi, number)

    def letters(self, scan: Scan) -> list[Box]:
        """Where on the scan the page already has text, a box for each character."""
        (height, width), boxes = scan.gray.shape, []
        x, y = ctypes.c_int(), ctypes.c_int()
        with self.page(scan.number) as page:
            text = page.get_textpage()
            for n in range(text.count_chars()):
                if not raw.FPDFText_IsGenerated(text, n):
                    left, bottom, right, top = text.get_charbox(n, loose=True)
                    corners = []
                    for point in ((left, bottom), (right, top)):
                        raw.FPDF_PageToDevice(page, 0, 0, width, height, 0, *point, x, y)
                        corners.append((x.value, y.value))
                    boxes.append(Box.around(corners))
        return boxes

    def shows_text(self, number: int) -> bool:
        """Whether the page looks any different without its text."""
        with self.page(number) as page:
            size = [max(round(n * 1000 / max(page.get_size())), 1) for n in page.get_size()]
            before = _render(page, *size).tobytes()
            for item in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
                raw.FPDFTextObj_SetTextRenderMode(item, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
            return _render(page, *size).tobytes() != before

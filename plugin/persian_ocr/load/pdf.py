"""PDF pages, rendered by pdfium as a viewer shows them."""

import atexit
import math
import weakref
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from threading import RLock
from typing import TYPE_CHECKING, Any, BinaryIO, Generic, TypeVar

import numpy as np
import pypdfium2 as pdfium
from PIL import Image
from pypdfium2 import raw

from persian_ocr.errors import Cause, InputError
from persian_ocr.load.images import DAMAGE
from persian_ocr.load.pdf_images import (
    Placed,
    check_whole,
    is_drawn,
    is_visible,
    mask_sizes,
    placed_images,
    resolution,
)
from persian_ocr.load.reopening import ReopeningFile
from persian_ocr.load.scan import Scan, check_size

if TYPE_CHECKING:
    import pikepdf

_PDFIUM = RLock()  # it is not thread-safe
# Bytes: once a parser has read this much, the file is parsed anew to free memory.
_MOST_KEPT = 16 * 2**20
_Document = TypeVar("_Document", bound=Any)
_HELD_SCAN = 0.1  # share of the page: a smaller picture in an annotation is a stamp or a signature
_SCANNED = 0.3  # share of the page: images that cover less are figures, and not a scan
_STAMP = 3  # runs of visible text: a page with more was typeset
_CHECKED = 0.02  # share of the page: a smaller image is not checked for damage


def _held_images(page: pdfium.PdfPage, opened: ExitStack) -> list[Placed]:
    """The scans that are held in stamp annotations.

    All other annotations are hidden from rendering.
    """
    held = []
    for n in range(raw.FPDFPage_GetAnnotCount(page)):
        if not (note := raw.FPDFPage_GetAnnot(page, n)):
            continue
        opened.callback(raw.FPDFPage_CloseAnnot, note)
        box, count = raw.FS_RECTF(), raw.FPDFAnnot_GetObjectCount(note)
        raw.FPDFAnnot_GetRect(note, box)
        width, height = abs(box.right - box.left), abs(box.top - box.bottom)
        items = [pdfium.PdfObject(raw.FPDFAnnot_GetObject(note, k), page) for k in range(count)]
        for form in [item for item in items if item.type == raw.FPDF_PAGEOBJ_FORM]:
            items += page.get_objects(form=form)
        images = list(placed_images(items))
        if images and width * height > _HELD_SCAN * math.prod(page.get_size()):
            held.append(
                Placed(
                    max(images, key=lambda image: image.width * image.height).item, width, height
                )
            )
        else:
            opened.callback(raw.FPDFAnnot_SetFlags, note, raw.FPDFAnnot_GetFlags(note))
            raw.FPDFAnnot_SetFlags(note, raw.FPDF_ANNOT_FLAG_HIDDEN)
    return held


def _render(page: pdfium.PdfPage, width: int, height: int, notes: bool = False) -> Image.Image:
    bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGR, rev_byteorder=True)
    bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
    flags = raw.FPDF_REVERSE_BYTE_ORDER | (raw.FPDF_ANNOT if notes else 0)
    raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, flags)
    image: Image.Image = bitmap.to_pil()
    return image


def _glance(page: pdfium.PdfPage) -> bytes:
    """The page's pixels at a size that shows whether anything on it has changed."""
    width, height = (max(round(n * 1000 / max(page.get_size())), 1) for n in page.get_size())
    return _render(page, width, height).tobytes()


def look_alike(first: bytes, second: bytes) -> bool:
    """Whether two PDFs of one page show the same."""
    with _PDFIUM, closing(pdfium.PdfDocument(first)) as a, closing(pdfium.PdfDocument(second)) as b:
        return _glance(a[0]) == _glance(b[0])


def _unlocked(file: BinaryIO, password: str | None) -> pdfium.PdfDocument:
    """Opens the PDF, first with no password: one that needs none refuses another file's."""
    try:
        return pdfium.PdfDocument(file)
    except pdfium.PdfiumError:
        if password is None:
            raise
        return pdfium.PdfDocument(file, password=password)


class _Parsed(Generic[_Document]):
    """A parsed file, cached between pages, since parsing takes longer the more pages it has.

    A parser keeps all that it reads, so the file is parsed anew once that has grown large.
    """

    def __init__(self, path: Path, parse: Callable[[BinaryIO], _Document]) -> None:
        self._path, self._parse = path, parse
        self._open: tuple[ReopeningFile, _Document] | None = None

    def get(self) -> _Document:
        if self._open and self._open[0].bytes_read > _MOST_KEPT:
            self.close()
        if not self._open:
            file = ReopeningFile(self._path)
            self._open = file, self._parse(file)
        return self._open[1]

    def close(self) -> None:
        with _PDFIUM:
            if self._open:
                self._open[1].close()
            self._open = None


_PARSED = weakref.WeakSet[_Parsed[Any]]()


@atexit.register
def _close_all() -> None:
    """Closes all documents at exit, before pypdfium2 does so with a warning."""
    for parsed in list(_PARSED):
        parsed.close()


def _objects(password: str | None, file: BinaryIO) -> "pikepdf.Pdf":
    from persian_ocr.load.pdf_objects import parse_pdf  # slow to import

    return parse_pdf(file, password)


class PdfFile:
    def __init__(self, path: Path, password: str | None = None) -> None:
        self.path, self.password = path, password
        self._rendered = _Parsed(path, partial(_unlocked, password=password))
        self._objects = _Parsed(path, partial(_objects, password))
        weakref.finalize(self, self._rendered.close)  # under pdfium's lock, in whichever thread
        _PARSED.add(self._rendered)
        with _PDFIUM:
            self.count = len(self._document())

    def _document(self) -> pdfium.PdfDocument:
        try:
            return self._rendered.get()
        except pdfium.PdfiumError as error:
            if error.err_code == raw.FPDF_ERR_PASSWORD:
                wrong = "" if self.password is None else ", and the password is wrong"
                raise InputError(
                    f"{self.path}: the PDF is locked{wrong}. Give its password with --password.",
                    cause=Cause.LOCKED,
                ) from error
            raise InputError(
                f"{self.path}: the PDF is damaged or cut short. Copy it again, or repair it with qpdf.",
                cause=Cause.DAMAGED,
            ) from error

    def objects(self) -> "pikepdf.Pdf":
        """The file in pikepdf, not to be changed. It is valid until the next call."""
        return self._objects.get()

    @contextmanager
    def page(self, number: int) -> Iterator[pdfium.PdfPage]:
        with _PDFIUM:
            try:
                with closing(self._document()[number - 1]) as page:
                    yield page
            except pdfium.PdfiumError as error:
                raise InputError(
                    f"{self.path}, page {number}: the page is damaged. Repair the file with qpdf.",
                    cause=Cause.DAMAGED,
                ) from error

    def stored(self, number: int) -> None:
        return None

    def scan(self, number: int) -> Scan:
        name = f"{self.path}, page {number}"
        with self.page(number) as page, ExitStack() as opened:
            size, items, held = (
                page.get_size(),
                list(page.get_objects()),
                _held_images(page, opened),
            )
            images = [*placed_images(items), *held]
            for placed in images:
                across, down = placed.item.get_px_size()
                check_size(across, down, name)
            try:
                for placed in images:
                    if placed.width * placed.height > _CHECKED * math.prod(size):
                        check_whole(placed.item)
            except (*DAMAGE, zlib.error) as error:
                raise InputError(
                    f"{name}: an image on it is damaged or cut short. Copy the file or scan the page again.",
                    cause=Cause.DAMAGED,
                ) from error
            covered = sum(placed.width * placed.height for placed in images) / math.prod(size)
            typed = sum(item.type == raw.FPDF_PAGEOBJ_TEXT and is_visible(item) for item in items)
            masks = partial(mask_sizes, self.objects, number)
            dpi = resolution(size, images, is_drawn(items), masks)
            width, height = (max(round(n * dpi / 72), 1) for n in size)
            check_size(width, height, name)
            image = _render(page, width, height, bool(held))
        gray = np.asarray(image.convert("L"))
        if gray.min() == 255:  # all that it shows may be annotations
            with self.page(number) as page:
                image = _render(page, width, height, notes=True)
            gray = np.asarray(image.convert("L"))
        # A scan may carry a typed stamp, or the text of an OCR program under its picture.
        born = covered < _SCANNED or (typed > _STAMP and self.shows_text(number))
        return Scan(image, gray, dpi, number, born_digital=born)

    def shows_text(self, number: int) -> bool:
        """Whether the page looks any different without its text."""
        with self.page(number) as page:
            before = _glance(page)
            for item in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
                raw.FPDFTextObj_SetTextRenderMode(item, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
            return _glance(page) != before

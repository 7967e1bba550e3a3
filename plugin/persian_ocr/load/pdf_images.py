"""The images on a PDF page: the resolution that they call for, and whether they are whole."""

import math
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

from persian_ocr.load.images import ended_jpeg
from persian_ocr.load.scan import PIXEL_LIMIT

DRAWN_DPI = 300  # for type and line art, which have no resolution of their own
_DRAWN_SIDE = (
    5000  # px: a scan placed at one pixel to the point makes a page too large for that dpi
)
_SCAN = 0.3  # images that cover this share of the page are its scan
# A finer image that covers less of the page is a logo; a larger one may be a line of text.
_LAYER = 0.005
_FINEST_LAYER = 600  # dpi
_DRAWING = 8  # path segments: a page with more has line art, and not just a frame
_SAME_DPI = 0.97  # a scan this near to a resolution is not resampled for it


@dataclass(frozen=True)
class Placed:
    item: pdfium.PdfImage
    width: float  # points
    height: float

    def dpi(self, pixels: tuple[int, int]) -> float:
        return 72 * max(pixels[0] / self.width, pixels[1] / self.height)


def placed_images(items: Iterable[pdfium.PdfObject]) -> Iterator[Placed]:
    for item in items:
        if item.type == raw.FPDF_PAGEOBJ_IMAGE:
            matrix, holder = item.get_matrix(), item.container
            while holder is not None:
                matrix, holder = matrix.multiply(holder.get_matrix()), holder.container
            width, height = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
            if width and height:
                yield Placed(item, width, height)


def is_drawn(items: Iterable[pdfium.PdfObject]) -> bool:
    """Whether there is visible type, or line art, which may be type turned into outlines."""
    segments = 0
    for item in items:
        if item.type == raw.FPDF_PAGEOBJ_PATH:
            segments += raw.FPDFPath_CountSegments(item)
        elif item.type == raw.FPDF_PAGEOBJ_TEXT and is_visible(item):
            return True
    return segments > _DRAWING


def is_visible(text: pdfium.PdfObject) -> bool:
    return bool(raw.FPDFTextObj_GetTextRenderMode(text) != raw.FPDF_TEXTRENDERMODE_INVISIBLE)


def mask_sizes(objects: Callable[[], Any], number: int) -> dict[tuple[int, int], tuple[int, int]]:
    """For the size of each image that has a mask, the mask's. pdfium does not tell of masks.

    `objects` gives the file in pikepdf.
    """
    import pikepdf  # slow to import

    sizes, seen = {}, set()
    try:
        waiting: list[Any] = [objects().pages[number - 1].obj]
        while waiting:
            for _, inner in waiting.pop().get("/Resources", {}).get("/XObject", {}).items():
                if inner is None or inner.objgen in seen:
                    continue
                seen.add(inner.objgen)
                waiting.append(inner)
                if isinstance(mask := inner.get("/SMask", inner.get("/Mask")), pikepdf.Stream):
                    sizes[int(inner.Width), int(inner.Height)] = int(mask.Width), int(mask.Height)
    except (pikepdf.PdfError, pikepdf.PasswordError, IndexError, AttributeError, TypeError):
        pass  # pdfium can still show much that qpdf cannot parse
    return sizes


def _finest(images: list[tuple[float, float]], area: float) -> float:
    """The highest dpi that is reached by images which together cover `area`, given each one's dpi
    and area.
    """
    for dpi, covered in sorted(images, reverse=True):
        if (area := area - covered) < 0:
            return dpi
    return 0


def resolution(
    size: tuple[float, float],
    images: list[Placed],
    drawn: bool,
    masks: Callable[[], dict[tuple[int, int], tuple[int, int]]],
) -> float:
    """The dpi to render at: that of the page's finest layer, so that a scan's pixels are unchanged."""
    area, known = (
        math.prod(size),
        [(image.dpi(image.item.get_px_size()), image.width * image.height) for image in images],
    )
    if any(dpi < _SAME_DPI * DRAWN_DPI for dpi, _ in known):  # the text may be in a mask
        sizes = masks()
        known += [
            (image.dpi(mask), image.width * image.height)
            for image in images
            if (mask := sizes.get(image.item.get_px_size()))
        ]
    enough = min(DRAWN_DPI, 72 * _DRAWN_SIDE / max(size))
    if not (scan := _finest(known, _SCAN * area)):
        return enough if images else DRAWN_DPI
    layer = min(_finest(known, _LAYER * area), _FINEST_LAYER)
    wanted = max(layer, enough if drawn else 0)
    most = _SAME_DPI * 72 * math.sqrt(PIXEL_LIMIT / area)
    return min(scan if scan > _SAME_DPI * wanted else wanted, most)


def check_whole(image: pdfium.PdfImage) -> None:
    """Raises if the image is damaged. pdfium would draw what it can of it, and say nothing."""
    filters = image.get_filters()
    if filters[-1:] == ["DCTDecode"]:
        data = bytes(image.get_data(decode_simple=True))
        if b"\xff\xda" not in data:
            raise OSError("it is no JPEG")
        ended_jpeg(data[max(data.find(b"\xff\xd8"), 0) :])
    elif filters == ["FlateDecode"]:
        (width, height), inflating = image.get_px_size(), zlib.decompressobj(-zlib.MAX_WBITS)
        data, length = bytes(image.get_data())[2:], 0  # raw, since many get the checksum wrong
        while length <= 8 * (width + 1) * height and (chunk := inflating.decompress(data, 2**22)):
            data, length = inflating.unconsumed_tail, length + len(chunk)
        # Some programs never end the stream; then it must hold whole rows.
        if not inflating.eof and (not length or length % height) and not data:
            raise OSError("its data ends early")
    elif filters:
        image.get_bitmap()

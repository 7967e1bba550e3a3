"""Tesseract's conventions that all its hosts share: languages, segmentation modes and orientation."""

from persian_ocr.load.scan import Scan
from persian_ocr.options import Options
from persian_ocr.page import Page
from persian_ocr.pipeline.given_layout import read_plain
from persian_ocr.pipeline.picture import read_page

WHOLE_PAGE, ONE_BLOCK, ONE_LINE = (1, 3), (4, 6), (7, 8, 10, 13)
_SURE = 30  # on Tesseract's scale of orientation confidence, where OCRmyPDF acts above 14


def read_in_mode(scan: Scan, options: Options, mode: int) -> Page:
    return (
        read_page(scan, options)
        if mode in WHOLE_PAGE
        else read_plain(scan, options, mode in ONE_LINE)
    )


def orientation(page: Page) -> tuple[int, float]:
    """How far the page is turned clockwise, in whole quarters, and a confidence from how it read."""
    confidences = [line.confidence or 0 for line in page.lines]
    return -90 * round(page.orientation / 90) % 360, _SURE * sum(confidences) / max(
        len(confidences), 3
    )

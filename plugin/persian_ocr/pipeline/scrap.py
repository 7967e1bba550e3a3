"""Reads an image of a single line or number, which is too small for the layout network."""

from dataclasses import replace

from persian_ocr.detect.upright import Detection
from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise.reader import Reader
from persian_ocr.segment.given import FITS, one_line
from persian_ocr.segment.segmentation import Segmentation


def read_as_line(
    gray: Pixels, threshold: str, reader: Reader
) -> tuple[Detection, Segmentation, str | None]:
    """Reads the whole image as one line.

    Several type sizes and baselines are tried, and the one with most confident letters wins.
    """
    readings = []
    for fit in FITS:
        detection, found = one_line(gray, threshold, fit)
        lines, language = reader.read(found.lines, found.ink)
        sure = sum(line.confidence * sum(map(str.isalnum, line.text)) for line in lines)
        readings.append((sure, detection, replace(found, lines=lines), language))
    return max(readings, key=lambda reading: reading[0])[1:]

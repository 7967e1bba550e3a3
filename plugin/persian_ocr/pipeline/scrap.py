"""An image that is one line, or one number: too little for the layout network to go by."""

from dataclasses import replace

from persian_ocr.detect.upright import Detection
from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise.reader import Reader
from persian_ocr.segment.given import FITS, one_line
from persian_ocr.segment.segmentation import Segmentation


def read_as_line(
    gray: Pixels, threshold: str, reader: Reader
) -> tuple[Detection, Segmentation, str | None]:
    """The whole image as one line, at the type size and baseline at which it reads most, and surely."""
    readings = []
    for fit in FITS:
        detection, found = one_line(gray, threshold, fit)
        lines, language = reader.read(found.lines, found.ink)
        sure = sum(line.confidence * sum(map(str.isalnum, line.text)) for line in lines)
        readings.append((sure, detection, replace(found, lines=lines), language))
    return max(readings, key=lambda reading: reading[0])[1:]

"""Text that is set anew over a picture is first taken out of it, or it would show twice."""

import io
from collections.abc import Callable, Iterator, Sequence

import cv2
import numpy as np
from PIL import Image

from persian_ocr.document.measure import level_box
from persian_ocr.page import Kind, Region
from persian_ocr.raster.geometry import Box, Transform
from persian_ocr.write.bitmaps import encoded

_DARK = 100  # grey level: text on a darker background is set in white
_INK = 40  # a pixel that differs so much from the ground about it is part of a letter


def _lines_on(figure: Region, text: Region, shape: tuple[int, ...]) -> Iterator[Box]:
    """In the pixels of the figure's upright picture."""
    home = level_box(figure.outline, figure.orientation)
    onto = Transform.turn(figure.orientation).then(Transform.shift(-home.left, -home.top))
    onto = onto.then(Transform.scale(shape[1] / max(home.width, 1), shape[0] / max(home.height, 1)))
    for line in (*text.lines, *(line for cell in text.cells for line in cell.lines)):
        if line.words and (box := Box.around(onto(line.outline)).grown(2).within(shape)).area:
            yield box


def is_dark_under(picture: bytes, figure: Region, text: Region) -> bool:
    """Whether the text lies on the picture, where black letters would not show."""
    if text.box.share_in(figure.box) < 0.9:
        return False
    gray = np.asarray(Image.open(io.BytesIO(picture)).convert("L"))
    grounds = [np.median(gray[box.slices]) for box in _lines_on(figure, text, gray.shape)]
    return bool(grounds) and max(grounds) < _DARK


def erased(
    fetch: Callable[[], bytes | None], figure: Region, texts: Sequence[Region]
) -> bytes | None:
    """The figure's file, without the letters of those texts."""
    if not (picture := fetch()) or not texts:
        return picture
    pixels = np.array(Image.open(io.BytesIO(picture)).convert("RGB"))
    for box in (box for text in texts for box in _lines_on(figure, text, pixels.shape)):
        part = pixels[box.slices]
        ground = np.median(part.reshape(-1, 3), axis=0)
        ink = (abs(part - ground).max(axis=2) > _INK).astype(np.uint8)
        part[cv2.dilate(ink, np.ones((5, 5), np.uint8)) > 0] = ground
    image = Image.fromarray(pixels)
    return encoded(image, "JPEG", quality=88) if figure.kind is Kind.PICTURE else encoded(image)

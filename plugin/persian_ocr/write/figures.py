"""Figures as an editable document shows them: upright, and no larger than a page needs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from PIL import Image

from persian_ocr.document.measure import level_box, type_size
from persian_ocr.document.model import Figure
from persian_ocr.document.page_blocks import is_shown
from persian_ocr.page import Kind, Page, Region
from persian_ocr.raster.geometry import Transform
from persian_ocr.write.bitmaps import encoded
from persian_ocr.write.entry import numbered, region_id

_LONGEST = 1800  # px: 300 dpi across a page's measure

# The file of a figure, by its page's name and its own.
Files = Callable[[str, str], bytes | None]


@dataclass(frozen=True)
class About:
    """What a document says of itself."""

    title: str
    date: float  # the input's, in seconds since 1970, so that equal input gives equal output


def _name(region: str, kind: Kind) -> str:
    return f"{region}-upright.{'jpg' if kind is Kind.PICTURE else 'png'}"


def file_name(figure: Figure) -> str:
    return _name(region_id(figure.page, figure.region), figure.kind)


def upright(image: Image.Image, region: Region, orientation: float, longest: int) -> Image.Image:
    """`image` is the page, in mode L or RGB."""
    box = level_box(region.outline, orientation)
    back = Transform.shift(box.left, box.top).then(Transform.turn(-orientation))
    size, numbers = (
        (max(box.width, 1), max(box.height, 1)),
        np.array([back.a, back.b, back.c, back.d, back.e, back.f]),
    )
    part = image.transform(
        size, Image.Transform.AFFINE, numbers.tolist(), Image.Resampling.BICUBIC, fillcolor="white"
    )
    part.thumbnail((longest, longest))
    return part


def figure_files(page: Page, image: Image.Image) -> Iterator[tuple[str, bytes]]:
    """Names and contents."""
    body = type_size(page.lines) / 2  # the book's may be smaller than this page's
    shown = [(name, region) for name, region in numbered(page) if is_shown(region, body)]
    image = image.convert("RGB" if image.mode == "RGB" else "L") if shown else image
    for name, region in shown:
        part = upright(image, region, region.orientation, _LONGEST)
        photograph = region.kind is Kind.PICTURE
        yield (
            _name(name, region.kind),
            encoded(part, "JPEG", quality=88) if photograph else encoded(part, compress_level=6),
        )

"""What is not text, cut from the scan without loss; and drawings traced as SVG too."""

import io
from collections.abc import Iterator

import cv2
import numpy as np
from PIL import Image

from persian_ocr.page import Kind, Page
from persian_ocr.raster.geometry import Pixels
from persian_ocr.raster.quantiles import quantile
from persian_ocr.write.entry import numbered


def encoded(image: Image.Image | Pixels, kind: str = "PNG", **settings: object) -> bytes:
    if kind == "PNG" and not settings and getattr(image, "mode", "") in ("L", "RGB"):
        # OpenCV's quick setting is three times as fast as Pillow's.
        pixels = np.asarray(image)
        return cv2.imencode(
            ".png", pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2BGR)
        )[1].tobytes()
    picture = image if isinstance(image, Image.Image) else Image.fromarray(image)
    file = io.BytesIO()
    # Harder compression takes longer than reading the page does.
    picture.save(file, kind, **({"compress_level": 1} if kind == "PNG" else {}) | settings)
    return file.getvalue()


def _traced(gray: Pixels) -> bytes:
    import vtracer

    side = max(gray.shape) // 8 * 2 + 3
    local = cv2.adaptiveThreshold(
        gray, 255, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY, side, 25
    )
    ink = np.where(gray < 0.35 * quantile(gray, 0.9), 0, local).astype(np.uint8)
    # Arguments go by position, since keywords crash vtracer on Python 3.14. The 2 is the smallest
    # speck that is kept, and the 1 the decimals of its paths.
    svg: str = vtracer.convert_raw_image_to_svg(
        encoded(ink), "png", "binary", None, None, 2, None, None, None, None, None, None, 1
    )
    return svg.encode()


def bitmaps(page: Page, image: Image.Image, gray: Pixels) -> Iterator[tuple[str, bytes]]:
    """File names and contents. Each is the region's upright bounding box, not resampled."""
    for name, region in numbered(page):
        box = region.box
        # A frame of plain rules has nothing to show but the text inside it.
        plain = region.kind is Kind.FRAME and any(
            line.box.share_in(box) > 0.9 for line in page.lines
        )
        if region.kind is not Kind.TEXT and box.area and not plain:
            yield f"{name}.png", encoded(image.crop((box.left, box.top, box.right, box.bottom)))
            if region.kind is Kind.DRAWING:
                yield f"{name}.svg", _traced(np.ascontiguousarray(gray[box.slices]))

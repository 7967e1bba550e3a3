"""A small page: sharp 1-bit ink over a coarse background, with pictures kept at good quality.

The ink is coded exactly. Symbol matching would be smaller still, but it swaps dots, and so letters.
"""

import cv2
import numpy as np
from pikepdf import Object, Pdf
from PIL import Image

from persian_ocr.clean.binarise import adaptive
from persian_ocr.clean.lighting import flatten, ground, reduced
from persian_ocr.load.scan import Scan
from persian_ocr.page import Kind, Page
from persian_ocr.raster.geometry import Box, Mask, Pixels, Transform, fill
from persian_ocr.write.pdf.pictures import fax, jpeg, lossless, one_page, placed

_INK_SIZE = 30  # px: the least type size at which the 1-bit ink is stored; smaller type is enlarged
_BACKGROUND_SIZE, _COLOUR_SIZE, _PICTURE_SIZE = 9, 4, 26  # px to a type size
_ONE_COLOUR = 45  # levels by which ink may differ and still be printed in one colour


def _average(pixels: Pixels, where: Mask, scale: float) -> Pixels:
    """Reduced, counting only the pixels in `where`; gaps take the colour of their surroundings."""
    weight = reduced(where * np.uint8(255), scale).astype(np.float32)[..., None] / 255
    total = (
        reduced(pixels * where[..., None], scale).astype(np.float32).reshape(*weight.shape[:2], -1)
    )
    both = np.dstack([total, weight])
    both += sum(
        cv2.blur(both, (side, side)) * share for side, share in ((5, 0.2), (15, 0.01), (61, 0.0005))
    )
    both += both.mean((0, 1)) * 1e-6
    return np.asarray(
        (both[..., :-1] / np.maximum(both[..., -1:], 1e-12))
        .clip(0, 255)
        .astype(np.uint8)
        .squeeze(),
        np.uint8,
    )


def _ink(scan: Scan, page: Page, size: float, kept: list[Box]) -> tuple[Mask, Mask]:
    """The ink mask at the scan's resolution, and at the resolution in which it is stored."""
    text = np.zeros(scan.gray.shape, np.uint8)
    for line in page.lines:
        fill(text, line.outline)
    flat = flatten(scan.gray, ground(scan.gray, 2 * size))
    for box in kept:
        flat[box.slices] = 255
    ink = adaptive(flat, size, text)
    return ink, ink if size >= _INK_SIZE * 0.8 else adaptive(
        reduced(flat, _INK_SIZE / size), _INK_SIZE, text
    )


def compact_page(scan: Scan, page: Page, size: float, delicate: list[Box]) -> bytes:
    """`size` is the type size in pixels. `delicate` is text that is not dark on light."""
    pdf, image = Pdf.new(), scan.eight_bit
    if np.isin(scan.gray[::3, ::3], (0, 255)).all():
        return one_page(
            pdf,
            scan,
            [(lossless(pdf, image.convert("1", dither=Image.Dither.NONE)), Transform(), "")],
        )
    kept = [
        box.within(scan.gray.shape)
        for box in delicate + [r.box for r in page.regions if r.kind is Kind.PICTURE]
    ]
    pixels = np.asarray(image).reshape(*scan.gray.shape, -1)
    ink, sharp = _ink(scan, page, size, kept)
    paper = 1 - cv2.dilate(ink, np.ones((5, 5), np.uint8))
    background = Image.fromarray(
        np.atleast_2d(_average(pixels, paper, min(_BACKGROUND_SIZE / size, 1)))
    )
    layers: list[tuple[Object, Transform, str]] = [(jpeg(pdf, background, 45), Transform(), "")]
    for box in (box for box in kept if box.area):
        part = reduced(np.asarray(image)[box.slices], min(_PICTURE_SIZE / size, 1))
        layers.append((jpeg(pdf, Image.fromarray(part), 75), placed(box, scan), ""))
    if ink.any():
        mask = fax(pdf, Image.fromarray(sharp == 0), ImageMask=True)
        heart = ink & (
            scan.gray <= cv2.erode(scan.gray, np.ones((3, 3), np.uint8)).astype(np.int16) + 25
        )
        colours = _average(pixels, heart, min(_COLOUR_SIZE / size, 1))
        used = colours[reduced(heart * np.uint8(255), min(_COLOUR_SIZE / size, 1)) > 20].reshape(
            -1, pixels.shape[2]
        )
        usual = np.median(used if len(used) else pixels[ink > 0], 0)
        if len(used) and np.percentile(np.abs(used - usual).max(1), 99) > _ONE_COLOUR:
            coloured = jpeg(pdf, Image.fromarray(colours), 50)
            coloured.Mask = mask
            layers.append((coloured, Transform(), ""))
        else:
            layers.append(
                (mask, Transform(), " ".join(f"{n / 255:.3f}" for n in np.resize(usual, 3)) + " rg")
            )
    return one_page(pdf, scan, layers)

"""Makes the pictures in docs/: python -m scripts.assets.doc_pictures.

That of the review page needs Chromium.
"""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

from persian_ocr import Box, Kind, Role, convert, read
from persian_ocr.detect.network import predict
from persian_ocr.detect.upright import View
from persian_ocr.raster.geometry import Array, Pixels, Transform, halved
from persian_ocr.segment.papers import inkspread, rlsa_svm
from persian_ocr.segment.papers.shared_steps import clean_page
from persian_ocr.write.debug import overlay
from scripts.pages import blocks
from scripts.pages.blocks import below
from scripts.pages.compose import start
from scripts.pages.sheet import Sheet
from scripts.pages.tables import table

DOCS = Path(__file__).parents[2] / "docs"
_SIZE = 36


def _sample() -> Sheet:
    job, area = start(8, "fas", _SIZE, 1800, 1750)
    job = replace(job, pen=replace(job.pen, leading=1.6))
    top = int(blocks.heading(job, area, 2.2))
    right, left = Box(930, top, area.right, 1270), Box(area.left, top, 870, 1270)
    y = blocks.paragraph(job, right, 5)
    y = table(job, replace(below(right, y), bottom=int(y) + 420), "grid")
    blocks.paragraph(job, below(right, y), 9)
    y = blocks.figure(job, replace(left, bottom=top + 480), Kind.PICTURE)
    y = blocks.boxed(job, replace(below(left, y), bottom=int(y) + 260), "frame")
    blocks.paragraph(job, below(left, y), 9)
    blocks.verse(job, below(area, 1310), 4)
    blocks.single(job, below(area, 1580), job.pen.scaled(0.8), Role.PAGE_NUMBER, "centre", ["۱۲"])
    return job.sheet.tilted(1.5)


def _save(pixels: Pixels, name: str, width: int, colours: int = 64) -> None:
    image = Image.fromarray(pixels)
    image.resize((width, image.height * width // image.width), Image.Resampling.LANCZOS).quantize(
        colours
    ).save(DOCS / name, optimize=True)


def _coloured(labels: Array) -> Pixels:
    palette = np.random.default_rng(1).integers(90, 240, (labels.max() + 1, 3), np.uint8)
    palette[0] = 255
    return palette[labels]


def _ideas(gray: Pixels) -> dict[str, Pixels]:
    """What each method makes of the page on its way to the lines."""
    page = clean_page(View(gray, _SIZE, 0, Transform(), gray.shape), "auto")
    top = page.mask
    for _ in range(5):
        top = halved(top)
    spread = np.zeros(gray.shape, np.uint16)
    xs, ys = page.components.points.T
    spread[ys, xs] = inkspread.blocks(page)[page.components.labels]
    small = cv2.resize(gray, None, fx=14 / _SIZE, fy=14 / _SIZE, interpolation=cv2.INTER_AREA)
    labels = {
        "auto": cv2.connectedComponents(
            (predict(small).core[: len(small) // 2, : small.shape[1] // 2] > 0.5).view(np.uint8)
        )[1],
        "pyramid": cv2.connectedComponents(top)[1],
        "inkspread": cv2.dilate(spread, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (31, 31))),
        "rlsa-svm": rlsa_svm.widened_blocks(page)[1],
    }
    shown = {
        name: cv2.resize(_coloured(own), gray.shape[::-1], interpolation=cv2.INTER_NEAREST)
        for name, own in labels.items()
    }
    return {
        name: (colours * (gray[..., None] / 340 + 0.25)).astype(np.uint8)
        for name, colours in shown.items()
    }


def main() -> None:
    sheet = _sample()
    Image.fromarray(sheet.gray // 17 * 17).save(DOCS / "sample.png", optimize=True, dpi=(300, 300))
    (DOCS / "sample.txt").write_text(sheet.truth("fas").text + "\n", encoding="utf-8")
    _save(overlay(sheet.gray, read(DOCS / "sample.png")), "overlay.png", 900)
    for name, picture in _ideas(sheet.gray).items():
        _save(picture, f"method-{name}.png", 450)
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        convert(DOCS / "sample.png", review := Path(scratch, "review.html"))
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            viewport={"width": 1200, "height": 640}
        )
        tab.goto(review.as_uri())
        tab.locator("span.line").nth(2).hover()
        tab.screenshot(path=Path(scratch, "shot.png"))
        _save(
            np.asarray(Image.open(Path(scratch, "shot.png")).convert("RGB")),
            "review.png",
            1200,
            128,
        )


if __name__ == "__main__":
    main()

"""Makes the pictures in docs/: python -m scripts.assets.doc_pictures.

It needs Chromium and LibreOffice.
"""

import io
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from random import Random

import cv2
import numpy as np
from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

from persian_ocr import Box, Kind, Role, convert, read
from persian_ocr.detect.network import predict
from persian_ocr.detect.upright import View
from persian_ocr.raster.geometry import Array, Pixels, Transform, halved
from persian_ocr.segment.papers import inkspread, rlsa_svm
from persian_ocr.segment.papers.shared_steps import clean_page
from persian_ocr.write.debug import overlay
from scripts.assets.outputs_picture import outputs_picture
from scripts.assets.sample_page import sample_letter, sample_page
from scripts.pages import blocks
from scripts.pages.blocks import below
from scripts.pages.compose import start
from scripts.pages.photos import photo_of
from scripts.pages.sheet import Sheet
from scripts.pages.tables import table

DOCS = Path(__file__).parents[2] / "docs"
_SIZE = 36
_PHOTO_SEED = 5


def _mixed() -> Sheet:
    """Columns, a picture, a table and a box, to show what each method makes of them."""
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
        colours, Image.Quantize.FASTOCTREE
    ).save(DOCS / name, optimize=True)


def _coloured(labels: Array) -> Pixels:
    palette = np.random.default_rng(1).integers(90, 240, (labels.max() + 1, 3), np.uint8)
    palette[0] = 255
    return palette[labels]


def _ideas(gray: Pixels) -> dict[str, Pixels]:
    """Returns each method's intermediate image, by the method's name."""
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
        name: cv2.resize(_coloured(label_map), gray.shape[::-1], interpolation=cv2.INTER_NEAREST)
        for name, label_map in labels.items()
    }
    return {
        name: (colours * (gray[..., None] / 340 + 0.25)).astype(np.uint8)
        for name, colours in shown.items()
    }


def _photo(gray: Pixels) -> None:
    """Saves a simulated photo of the sample page, and that photo beside its cleaned page."""
    small = cv2.resize(
        gray, None, fx=1500 / len(gray), fy=1500 / len(gray), interpolation=cv2.INTER_AREA
    )
    Image.fromarray(photo_of(Random(_PHOTO_SEED), small).rgb).save(DOCS / "photo.jpg", quality=70)
    with tempfile.TemporaryDirectory() as scratch:
        convert(DOCS / "photo.jpg", cleaned := Path(scratch, "out.tif"))
        paths = DOCS / "photo.jpg", cleaned
        both = [ImageOps.contain(Image.open(path).convert("RGB"), (2000, 700)) for path in paths]
    framed = [
        np.pad(np.asarray(image), ((12, 12), (12, 12), (0, 0)), constant_values=200)
        for image in both
    ]
    Image.fromarray(np.hstack(framed)).save(DOCS / "photo-cleaned.jpg", quality=85)


def _app() -> None:
    command = [sys.executable, "-m", "persian_ocr.commands.app", "--no-browser", "--port", "0"]
    with (
        tempfile.TemporaryDirectory() as scratch,
        subprocess.Popen([*command, "--folder", scratch], stdout=subprocess.PIPE, text=True) as app,
        sync_playwright() as playwright,
    ):
        try:
            assert app.stdout
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            tab = browser.new_page(viewport={"width": 1366, "height": 768})
            tab.goto(app.stdout.readline())
            tab.locator("#files").set_input_files(DOCS / "sample.png")
            tab.wait_for_selector(".field")
            for language in ("fa", "en"):
                tab.locator(f"#languages [lang={language}]").click()
                tab.locator(".field").nth(1).click()
                tab.keyboard.press("Enter")
                tab.wait_for_timeout(1500)
                tab.evaluate(
                    "document.querySelectorAll('#scan, #lines').forEach((n) => n.scrollTo(0, 0))"
                )
                shot = Image.open(io.BytesIO(tab.screenshot())).convert("RGB")
                _save(np.asarray(shot), f"app-{language}.png", 1366, 256)
        finally:
            app.terminate()


def main() -> None:
    gray, text = sample_page()
    Image.fromarray(gray // 17 * 17).save(DOCS / "sample.png", optimize=True, dpi=(300, 300))
    (DOCS / "sample.txt").write_text(text, encoding="utf-8")
    _photo(gray)
    Image.fromarray(sample_letter() // 17 * 17).save(
        DOCS / "letter.png", optimize=True, dpi=(200, 200)
    )
    outputs_picture([DOCS / "photo.jpg", DOCS / "letter.png"]).save(
        DOCS / "outputs.jpg", quality=85
    )
    mixed = _mixed().gray
    _save(overlay(mixed, read(mixed)), "overlay.png", 900)
    for name, picture in _ideas(mixed).items():
        _save(picture, f"method-{name}.png", 450)
    _app()


if __name__ == "__main__":
    main()

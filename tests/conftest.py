import os
import shutil

os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

import persian_ocr
from persian_ocr import Kind
from scripts.pages import blocks
from scripts.pages.compose import start
from scripts.pages.tables import table
from tests.support import paragraph_sheet


@pytest.fixture(scope="session")
def sheet():
    return paragraph_sheet()


@pytest.fixture(scope="session")
def scan(sheet, tmp_path_factory):
    """One paragraph, as a PNG."""
    path = tmp_path_factory.mktemp("scan") / "scan.png"
    Image.fromarray(sheet.gray).save(path, dpi=(300, 300))
    return path


@pytest.fixture(scope="session")
def page(scan):
    return persian_ocr.read(scan)


@pytest.fixture(scope="session")
def book(tmp_path_factory):
    """A TIFF of three different pages, and their sheets."""
    sheets = [paragraph_sheet(seed) for seed in (2, 3, 4)]
    first, *rest = (Image.fromarray(own.gray) for own in sheets)
    path = tmp_path_factory.mktemp("book") / "book.tif"
    first.save(path, save_all=True, append_images=rest, dpi=(300, 300))
    return path, sheets


@pytest.fixture(scope="session")
def mixed(tmp_path_factory):
    """A colour page with a heading, prose, a picture, a table, a drawing and verse."""
    job, area = start(5, "fas", 34, 1400, 3100)
    y = blocks.heading(job, area, 1.8)
    y = blocks.paragraph(job, blocks.below(area, y), 3)
    y = blocks.figure(
        job, persian_ocr.Box(area.left, int(y), area.right, int(y) + 480), Kind.PICTURE
    )
    y = table(job, persian_ocr.Box(area.left, int(y), area.right, int(y) + 450), "grid")
    y = blocks.paragraph(job, blocks.below(area, y), 2)
    y = blocks.figure(
        job, persian_ocr.Box(area.left, int(y), area.right, int(y) + 520), Kind.DRAWING
    )
    y = blocks.paragraph(job, blocks.below(area, y), 2)
    y = blocks.verse(job, blocks.below(area, y), 3)
    blocks.paragraph(job, blocks.below(area, y), 2)
    path = tmp_path_factory.mktemp("mixed") / "mixed.png"
    Image.fromarray((job.sheet.gray[..., None] * np.array((1, 0.96, 0.85))).astype(np.uint8)).save(
        path, dpi=(300, 300)
    )
    return path, job.sheet


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        assert program, "install chromium"
        yield playwright.chromium.launch(
            executable_path=program,
            args=["--disable-background-networking", "--disable-component-update"],
        )


@pytest.fixture(scope="module")
def typeset(browser):
    """Prints HTML to a PDF, as a browser does."""
    tab = browser.new_page()

    def to_pdf(path, body, face="Amiri", size=14):
        tab.set_content(f"<body style=\"font: {size}pt/2 '{face}', Noto Serif\">{body}")
        tab.pdf(path=path, width="16cm", height="10cm", margin={"right": "1cm", "left": "1cm"})
        return path

    return to_pdf

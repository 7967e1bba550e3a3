"""Handwriting, and formulas within a line: no invented text, and a picture in their place."""

import json
from random import Random
from zipfile import ZipFile

import cv2
import docx
import numpy as np
import pytest
from PIL import Image

import persian_ocr
from persian_ocr import Kind
from persian_ocr.document.flow import Flow
from persian_ocr.document.model import paragraphs_of
from persian_ocr.load.corrections import changes_of
from persian_ocr.load.layout import read_layout
from persian_ocr.proof import corrected
from scripts.training.data.line_frame import BASELINE
from scripts.training.models.medium import hand
from tests.support import printed

LABELS = ["نام و نام خانوادگی:", "شمارهٔ شناسنامه:", "تاریخ صدور:", "محل صدور گواهی:"]
OPENING = "خواهشمند است این برگه را با دقت پر کنید و به دفتر آموزش بدهید."


def filled_form(seed):
    """Each label but the last has a pen's scrawl beside it."""
    gray, rng = np.array(printed(OPENING, *LABELS)), Random(seed)
    for n in range(1, len(LABELS)):
        foot = 130 + 110 * n
        end = np.flatnonzero(gray[foot - 40 : foot].min(0) < 128)[0] - 25
        ink = np.hstack([hand.scrawl(rng, 2.5) for _ in range(2)])[:, :end]
        room = gray[foot - BASELINE :, end - ink.shape[1] : end][: len(ink)]
        np.minimum(room, 255 - ink, out=room)
    return gray


@pytest.mark.parametrize("seed", range(3))
def test_a_scrawl_in_a_form_gives_no_text_and_costs_none(seed):
    page = persian_ocr.read(filled_form(seed))
    assert page.text.split() == persian_ocr.read(printed(OPENING, *LABELS)).text.split()


def test_handwriting_is_in_word_in_the_report_and_in_page(tmp_path):
    first, second = (Image.fromarray(filled_form(seed)) for seed in (0, 1))
    first.save(scan := tmp_path / "in.tif", save_all=True, append_images=[second])
    persian_ocr.convert(scan, tmp_path / "out", formats=["docx", "page"])
    rows = json.loads((tmp_path / "out.files/report.json").read_text())["pages"]
    count = sum(row["handwriting"] for row in rows)
    assert count >= 2 and len(docx.Document(tmp_path / "out.docx").inline_shapes) >= 6
    pages = [read_layout(path)[0] for path in sorted(tmp_path.rglob("*.xml"))]
    assert sum(r.kind is Kind.HANDWRITING for page in pages for r in page.regions) == count


@pytest.fixture(scope="module")
def with_formula(browser, tmp_path_factory):
    """Set by the browser's own MathML, which the network has not seen."""
    root = "<msqrt><msubsup><mi>x</mi><mi>i</mi><mn>2</mn></msubsup><mo>+</mo><mi>β</mi></msqrt>"
    tab = browser.new_page(viewport={"width": 1300, "height": 300})
    tab.set_content(
        "<body dir=rtl style='font: 44px/2 Amiri; margin: 40px'>در این رابطه مقدار "
        f"<math dir=ltr style='font: 36px Liberation Serif'><msub><mi>σ</mi><mi>k</mi></msub><mo>=</mo>{root}</math>"
        " همیشه از صفر بزرگتر است و آن را در فصل بعد به کار خواهیم برد."
    )
    tab.screenshot(path=(path := tmp_path_factory.mktemp("formula") / "a.png"))
    tab.close()
    return path


def test_a_formula_within_a_line_is_a_picture_in_its_place(with_formula, tmp_path):
    persian_ocr.convert(with_formula, tmp_path / "out", formats=["docx", "md", "epub", "txt"])
    (paragraph,) = (p for p in docx.Document(tmp_path / "out.docx").paragraphs if p.text)
    runs = "".join("@" if run.element.xpath(".//w:drawing") else run.text for run in paragraph.runs)
    assert "مقدار @ همیشه" in runs and 'lineRule="atLeast"' in paragraph._p.xml
    assert "مقدار ![formula](out.files/" in (tmp_path / "out.md").read_text()
    assert "مقدار همیشه" in (tmp_path / "out.txt").read_text()
    assert "مقدار <img " in ZipFile(tmp_path / "out.epub").read("book/text0001.xhtml").decode()


def test_what_a_person_types_over_it_takes_its_place(with_formula):
    page = persian_ocr.read(cv2.imread(str(with_formula), cv2.IMREAD_GRAYSCALE))
    line = next(page.lines)
    about = {"number": 1, "keys": [], "width": page.width, "height": page.height}
    for text, figures in ((line.text, 1), (line.text.replace("مقدار", "مقدار s=sqrt(x+b)"), 0)):
        change = {"outline": line.outline, "baseline": line.baseline, "text": text}
        typed, _ = corrected(page, changes_of(about | {"lines": [change]}))
        blocks = list(Flow(lambda typed=typed: [(1, typed)]))
        assert len(blocks) == 2
        assert sum(len(own.figures) for own in paragraphs_of(blocks[1])) == figures

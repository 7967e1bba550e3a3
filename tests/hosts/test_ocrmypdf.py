import json
import re

import ocrmypdf as host
import pikepdf
import pytest
from PIL import Image

from persian_ocr import read
from tests.support import ROOT, error, pairs_found, paragraph_sheet, pdf_text, run


def ocrmypdf(tmp_path, sheets, *flags):
    first, *rest = (Image.fromarray(sheet.gray) for sheet in sheets)
    first.save(tmp_path / "in.pdf", save_all=True, append_images=rest, resolution=300, quality=95)
    result = run(
        "--plugin",
        "persian_ocr.hosts.ocrmypdf",
        "-l",
        "fas",
        *flags,
        "in.pdf",
        "out.pdf",
        program="ocrmypdf",
        cwd=tmp_path,
    )
    assert result.returncode == 0, result.stderr
    return tmp_path / "out.pdf"


@pytest.mark.parametrize("kind", [["--output-type", "pdf"], ["--output-type", "pdfa"]])
def test_our_text_comes_through(sheet, page, tmp_path, kind):
    output = ocrmypdf(tmp_path, [sheet, sheet], "--sidecar", "out.txt", "--jobs", "2", *kind)
    assert [pairs_found(page.text, pdf_text(output, n)) for n in (1, 2)] == [1, 1]
    assert error(2 * (page.text + " "), (tmp_path / "out.txt").read_text()) < 0.01
    assert bool(pikepdf.open(output).open_metadata().pdfa_status) == ("pdfa" in kind)


@pytest.mark.parametrize(
    ("tilt", "flag"), [(90, "--rotate-pages"), (180, "--rotate-pages"), (4, "--deskew")]
)
def test_pages_are_turned_and_levelled(tmp_path, tilt, flag):
    output = ocrmypdf(
        tmp_path, [paragraph_sheet(rows=8).tilted(tilt)], flag, "--output-type", "pdf"
    )
    again = read(output)
    assert abs(again.orientation) < 0.4
    assert pairs_found(again.text, pdf_text(output)) > 0.9


def test_the_paperless_recipe_survives_ghostscript(scan, page, tmp_path):
    """With the arguments that paperless-ngx passes by default, and those that the manual adds."""
    manual = (ROOT / "docs/hosts.md").read_text()
    added = json.loads(re.search("PAPERLESS_OCR_USER_ARGS='(.*)'", manual)[1])
    added |= (
        {"pdfa_backend": "ghostscript"} if "pdfa_backend" in host.OcrOptions.model_fields else {}
    )
    defaults = {"use_threads": True, "deskew": True, "rotate_pages": True}
    Image.open(scan).save(tmp_path / "in.pdf", resolution=300, quality=95)
    host.ocr(
        tmp_path / "in.pdf",
        output := tmp_path / "out.pdf",
        language=re.search("PAPERLESS_OCR_LANGUAGE=(.*)", manual)[1],
        output_type="pdfa",
        color_conversion_strategy="RGB",
        progress_bar=False,
        **defaults | added,
    )
    assert pikepdf.open(output).open_metadata().pdfa_status
    assert pdf_text(output).split() == page.text.split()

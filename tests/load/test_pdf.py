import numpy as np
import pikepdf
import pytest

from persian_ocr import InputError, convert, read
from persian_ocr.load import open_source


def test_a_scan_comes_out_of_its_pdf_pixel_for_pixel(scan, sheet, tmp_path):
    convert(scan, tmp_path / "a.pdf")
    own = open_source(tmp_path / "a.pdf").scan(1)
    assert np.array_equal(own.gray, sheet.gray)
    assert own.dpi == pytest.approx(300, abs=0.1)


def test_a_page_over_the_limit_is_refused(tmp_path):
    pdf = pikepdf.new()
    pdf.add_blank_page(page_size=(14_000, 14_000))
    pdf.save(tmp_path / "huge.pdf")
    with pytest.raises(InputError, match=r"page 1: .* over the limit"):
        read(tmp_path / "huge.pdf")

"""A number that is printed comes back whole."""

import pytest

from persian_ocr import read
from tests.support import printed


@pytest.mark.parametrize("face", ["Amiri-Regular", "NotoNaskhArabic-Regular"])
@pytest.mark.parametrize("number", ["۵۰۰۰۰۰۰۰۰", "۳۰۰۰۰۰۰"])
def test_the_zeros_of_a_round_sum_are_no_leader(face, number):
    rows = ["کتابخانهٔ شهر در کنار رودخانه ساخته شده است", f"مبلغ {number} ریال پرداخت شد."]
    assert number in read(printed(*rows, face=face)).text.split()

import pytest
from PIL import ImageDraw

from persian_ocr import Kind, read
from tests.support import printed


@pytest.mark.parametrize("length", [12, 30, 45])
def test_a_stretched_heading_is_one_line_and_no_rule(length):
    page = read(printed(f"فهرس{'ـ' * length}ت مطال{'ـ' * length}ب", face="NotoNaskhArabic-Regular"))
    assert (page.text, [region.kind for region in page.regions]) == ("فهرست مطالب", [Kind.TEXT])


def test_the_blank_of_a_form_is_still_a_rule():
    image = printed("نام و نشانی خریدار")
    ImageDraw.Draw(image).rectangle((300, 130, 1060, 133), 0)
    assert Kind.RULE in [region.kind for region in read(image).regions]

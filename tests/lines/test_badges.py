import pytest
from PIL import Image, ImageDraw

from persian_ocr import Box, Kind, Options, read
from scripts.pages.fonts import system_face
from tests.support import paragraph_sheet


def with_badge(shape, radius, number):
    image = Image.fromarray(paragraph_sheet().gray)
    pen, box = ImageDraw.Draw(image), (600 - radius, 540 - radius, 600 + radius, 540 + radius)
    getattr(pen, shape)(box, 30)
    pen.text((600, 540), number, 255, system_face("Amiri-Regular").at(38), "mm")
    return image, Box(*box)


@pytest.mark.parametrize("shape", ["ellipse", "rectangle"])
@pytest.mark.parametrize(("radius", "number"), [(20, "۳"), (25, "۱۲"), (32, "۱۲"), (45, "۸۵")])
def test_a_light_number_on_a_badge_is_read(shape, radius, number):
    assert read(with_badge(shape, radius, number)[0]).text.split()[-1] == number


CLIPPED = pytest.mark.xfail(reason="its top two rows of pixels are cut off")
UNREAD = pytest.mark.xfail(reason="no line is seen there, so it is kept as a picture")


@pytest.mark.parametrize("radius", [pytest.param(20, marks=CLIPPED), 32, 45])
def test_a_badge_that_is_not_read_is_kept_whole(radius):
    image, box = with_badge("ellipse", radius, "۳")
    kept = [r for r in read(image, Options(layout_only=True)).regions if r.kind is not Kind.TEXT]
    assert max(box.share_in(region.box) for region in kept) > 0.95


@pytest.mark.parametrize("digit", [pytest.param("۵", marks=UNREAD), "۹"])
def test_the_eye_of_a_bold_digit_is_no_badge(digit):
    image = Image.fromarray(paragraph_sheet().gray)
    font = system_face("Amiri-Regular").at(80)
    ImageDraw.Draw(image).text((600, 540), digit, 0, font, "mm", stroke_width=2)
    assert read(image).text.split()[-1] == digit

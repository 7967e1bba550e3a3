"""What stands within a line comes out in the order in which it was typed."""

from PIL import Image, ImageDraw

from persian_ocr import read
from scripts.pages.fonts import system_face
from tests.support import printed


def test_a_glossary_that_is_flush_left_is_read_from_its_terms():
    rows = [
        "river رود بزرگ و پر آب",
        "mountain کوه",
        "library کتابخانهٔ شهر",
        "garden باغ میوه و گل",
    ]
    assert [line.text for line in read(printed(*rows, direction="ltr")).lines] == rows


def test_persian_lines_that_end_in_english_stay_persian():
    rows = ["نام این رود بزرگ است river", "کوه mountain", "به کتابخانه می‌گویند library"]
    assert [line.text for line in read(printed(*rows)).lines] == rows


def test_a_lone_persian_line_among_lines_of_code_stays_persian():
    rows = ["import numpy as np", "import matplotlib", "OpenCV مشاهده نسخه", "import os"]
    assert "مشاهده نسخه OpenCV" in read(printed(*rows, direction="ltr")).text


def table(*columns):
    """The first column is on the right, and each cell is drawn from left to right."""
    image = Image.new("L", (1000, 600), 255)
    draw, font = ImageDraw.Draw(image), system_face("NotoNaskhArabic-Regular").at(44)
    fallback = system_face("Amiri-Regular").at(44)
    for x, column in zip((650, 350, 50), columns, strict=True):
        for y, text in zip(range(50, 550, 100), column, strict=True):
            draw.rectangle((x, y, x + 300, y + 100), outline=0, width=2)
            draw.text(
                (x + 150, y + 65),
                text,
                0,
                font if text.isalpha() else fallback,
                "ms",
                direction="ltr",
            )
    return image


def test_a_column_tells_negative_numbers_from_the_numbers_of_rows():
    towns, cold = ["شهر", "تبریز", "همدان", "زنجان", "اراک"], ["دما", "-۱۲", "-۸", "۴", "-۲۷"]
    rows = [
        row.split("\t")
        for row in read(table(["ردیف", "-۱", "-۲", "-۳", "-۴"], towns, cold)).text.splitlines()
    ]
    assert [list(column) for column in zip(*rows, strict=True)] == [
        ["ردیف", "۱-", "۲-", "۳-", "۴-"],
        towns,
        cold,
    ]

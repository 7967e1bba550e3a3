"""The shipped language data, through the real Tesseract."""

import re
import subprocess
from random import Random

import cv2
import numpy as np
import pytest

from persian_ocr import Options, read
from persian_ocr.recognise.data import bundled
from scripts.pages import wear
from tests.support import error, paragraph_sheet, printed, text_of

LINES = [
    "کتاب، روزنامه و نامه را خواندیم؛ آیا کافی است؟",
    "قیمت نان ۱۲٫۵٪ بالا رفته است",
    "این نامه در ۱۴۰۲/۰۵/۱۲ نوشته شد",
    "بچه\u200cها به خانه می\u200cروند و نمی\u200cخوابند",
    "او گفت: «این کتاب (چاپ دوم [تهران]) خوب است»",
    "این برنامه open source software نام دارد",
    "در سال 1985 به دنیا آمد",
]


@pytest.mark.parametrize("engine", ["tesserocr", "pytesseract"])
def test_hard_lines_come_out_in_logical_order(engine):
    assert [line.text for line in read(printed(*LINES), Options(engine=engine)).lines] == LINES


@pytest.mark.parametrize("engine", ["tesserocr", "pytesseract"])
@pytest.mark.parametrize("language", ["fas", "ara"])
def test_stock_data(engine, language):
    sheet = paragraph_sheet(language=language)
    page = read(sheet.gray, Options(model="stock", engine=engine))
    assert error(text_of(sheet), page.text) < 0.12
    assert page.language == language
    assert not re.search("[\u200e\u200f\u202a-\u202e]", page.text)


@pytest.mark.parametrize("language", ["fas", "fas+eng", "fas+ara", None])
def test_an_arabic_quotation_on_a_persian_page_takes_persian_codes(language):
    page = read(printed(*LINES[:4], "ولكم في القصاص حياة"), Options(language=language))
    assert (page.language, list(page.lines)[-1].text) == ("fas", "ولکم فی القصاص حیاة")


def test_arabic_keeps_its_two_final_yehs_and_its_digits():
    text = "كتب علي رسالة إلى أخيه في سنة ١٣٢٤ على عجل"
    assert read(printed(text, text)).text.splitlines()[0] == text


def test_a_section_number_at_the_start_of_a_line():
    text = "۱-۲-۴ نظریه انقلاب و پیدایش آن"
    assert next(read(printed(text, LINES[0])).lines).text == text


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("fas", LINES[0]),
        ("fas", LINES[1]),
        ("fas", LINES[4]),
        ("ara", "كتب علي رسالة إلى أخيه سنة ١٣٢٤"),
    ],
)
def test_the_data_works_in_plain_tesseract(tmp_path, language, text):
    image = printed(text)
    left, top, right, bottom = image.point(lambda v: 255 - v).getbbox()
    image.crop((left - 10, top - 6, right + 10, bottom + 6)).save(tmp_path / "line.png")
    command = [
        "tesseract",
        tmp_path / "line.png",
        "-",
        "--tessdata-dir",
        bundled(),
        "-l",
        language,
        "--psm",
        "13",
    ]
    assert (
        subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip() == text
    )


def test_the_data_is_small():
    assert 10**6 < sum(path.stat().st_size for path in bundled().glob("*.traineddata")) < 10**7


def test_confidence_falls_with_legibility(sheet, page):
    worn = read(wear.bitonal(Random(1), cv2.GaussianBlur(sheet.gray, (0, 0), 1.6)))
    assert (
        np.mean([n.confidence for n in worn.lines])
        < np.mean([n.confidence for n in page.lines]) - 0.05
    )

"""The shipped language data, through the real Tesseract."""

import re
import subprocess
from random import Random

import cv2
import numpy as np
import pytest
from PIL import ImageDraw

from persian_ocr import Options, read
from persian_ocr.raster.geometry import Transform
from persian_ocr.recognise import our_data
from persian_ocr.recognise.data import bundled
from persian_ocr.recognise.raw_line import Found
from persian_ocr.recognise.reading import Reading
from persian_ocr.text.spelling import without_vowels
from scripts.training.wear import page as wear
from tests.placed import text_line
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


def placed(found, ink):
    reading = Reading(np.zeros((48, 140), np.uint8), Transform.shift(0, 0), found)
    return [word.text for word in reading.placed(ink)[0]]


@pytest.mark.parametrize("engine", ["tesserocr", "pytesseract"])
def test_hard_lines_come_out_in_logical_order(engine):
    first, *rest = (line.text for line in read(printed(*LINES), Options(engine=engine)).lines)
    assert rest == LINES[1:] and without_vowels(first) == LINES[0]


def test_no_mark_is_read_that_is_not_printed():
    assert next(read(printed(*LINES)).lines).text == LINES[0]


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
    doubts = [1 - np.mean([n.confidence for n in own.lines]) for own in (page, worn)]
    assert doubts[1] > 3 * doubts[0]  # it is the chance of being right, so near 1 on both


@pytest.mark.parametrize(
    "text",
    [
        "با شمارهٔ \u202d۰۲۱-۸۸۷۷۶۶۵۵\u202c تماس بگیرید.",
        "برنامه را با \u202aC++\u202c نوشتیم.",
        "نشانی ما \u202ahttps://www.example.org/fa/\u202c است.",
        "بهای آن ۲۵ € یا ۲۰ £ است.",
        "کافهٔ Café Müller در شهر است.",
        "بهای این کتاب $200 است.",
        "لولهٔ ½ اینچ را ببندید.",
        "تابع plt.show() را بخوانید.",
        pytest.param(
            "متغیر file_name را بخوانید.",
            marks=pytest.mark.xfail(reason="the ligature fi is read as f"),
        ),
        "در صفحهٔ 17 و صفحهٔ 71 آمده است.",
        "کد پستی ۱۰۱۱۰۵۱۰۰۱ را بنویسید.",
        "وصل الضيف مساءً وكان سعيدًا جدًا.",
        "أين تسكن يا صديقي؟",
    ],
)
def test_everyday_things(text):
    page = read(printed(text))
    assert page.text == re.sub("[\u202a-\u202e]", "", text)


def test_greek_letters():
    text = "The ratio of α to β is 5 µg"  # a unit takes the micro sign
    assert read(printed(text, face="LiberationSerif-Regular", direction="ltr")).text == text


def test_an_english_line_with_a_persian_phrase():
    text = "They call it جشن سال نو in Iran."
    assert read(printed(text, direction="ltr")).text == text


@pytest.mark.xfail(reason="over the underline, a semicolon passes for a comma")
def test_an_underline_is_not_read():
    image = printed(LINES[0], LINES[3], face="NotoNaskhArabic-Regular")
    left, _, right, _ = image.crop((0, 0, 1500, 170)).point(lambda v: 255 - v).getbbox()
    ImageDraw.Draw(image).rectangle((left, 136, right, 138), 0)
    assert [line.text for line in read(image).lines] == [LINES[0], LINES[3]]


VERSE = [
    "بشنو از نی چون حکایت می\u200cکند",
    "از جدایی\u200cها شکایت می\u200cکند",
    "هر کسی کو دور ماند از اصل خویش",
]


@pytest.mark.parametrize("engine", ["tesserocr", "pytesseract"])
def test_a_page_of_nastaliq(engine):
    page = read(printed(*VERSE, face="NotoNastaliqUrdu-Regular", size=44), Options(engine=engine))
    assert error("\n".join(VERSE), page.text) < 0.04


def test_a_nastaliq_heading_on_a_naskh_page():
    image = printed("", "", *LINES[:4])
    image.paste(printed(VERSE[2], face="NotoNastaliqUrdu-Regular", size=56), (0, 0))
    heading, *body = (line.text for line in read(image).lines)
    assert (error(VERSE[2], heading) < 0.07, body) == (True, LINES[:4])


def test_a_clean_naskh_page_never_loads_the_nastaliq_network(monkeypatch, sheet):
    opened, open_engine = [], our_data.open_engine
    monkeypatch.setattr(our_data, "open_engine", lambda *a: opened.append(a[2]) or open_engine(*a))
    read(sheet.gray)
    assert set(opened) == {"packed"}


@pytest.mark.parametrize(("gap", "words"), [(10, ["1023"]), (22, ["10", "23"])])
def test_a_space_in_a_number_must_be_wider_than_its_other_gaps(gap, words):
    ink = text_line(34, *((left, left + 8) for left in (10, 30, 38 + gap, 50 + gap)))
    found = Found("10", 10, 38, 0.9, False), Found("23", 38 + gap, 58 + gap, 0.9, False)
    assert placed(found, ink) == words


@pytest.mark.parametrize(
    ("drawn", "whole"),
    [("https ://a.org", "https://a.org"), ("www .a.org", "www.a.org"), ("see a.org", "see a.org")],
)
def test_an_address_does_not_end_at_its_scheme(drawn, whole):
    found = tuple(Found(w, 60 * n, 60 * n + 50, 0.9, False) for n, w in enumerate(drawn.split()))
    assert " ".join(placed(found, text_line(34, (0, 50), (60, 110)))) == whole


def test_a_space_inside_one_of_tesseracts_words_is_dropped():
    found = (
        Found(" ab", 0, 50, 0.9, False),
        Found(" ", 55, 58, 0.9, False),
        Found("c", 60, 90, 0.9, False),
    )
    assert placed(found, text_line(34, (0, 50), (60, 90))) == ["ab", "c"]


@pytest.mark.parametrize("word", ["بهمن", "پروین", "کتاب", "دیباچه"])
def test_a_word_alone(word):
    assert read(printed(word)).text == word

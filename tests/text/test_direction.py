from random import Random

import pytest
from bidi.algorithm import get_display

from persian_ocr.text.direction import reorder
from persian_ocr.text.spelling import detect, spell

PIECES = [
    "کتاب",
    "شهر،",
    "(رود)",
    "«باغ»",
    "[(آب) خاک]",
    "۱۴۰۲/۰۵/۱۲",
    "۱۲٫۵٪",
    "۱۲-۳۴",
    "1985",
    "open source",
    "Smith, 1974",
]


@pytest.mark.parametrize("seed", range(50))
def test_reordering_is_unicodes_and_undoes_itself(seed):
    rng = Random(seed)
    text = " و ".join(["در", *rng.choices(PIECES, k=5), "است."])
    assert reorder(text) == get_display(text, base_dir="R")
    assert reorder(reorder(text)) == text


def test_a_half_space_keeps_its_place():
    assert reorder("می\u200cرود") == "دور\u200cیم"


def test_persian_inside_an_english_line():
    text = "The word کتاب خوب means a good book."
    assert reorder(text, left_to_right=True) == get_display(text, base_dir="L")


def test_each_language_gets_its_own_codes():
    assert spell("كتابي١٢3", "fas") == "کتابی۱۲3"
    assert spell("کتابی۱۲3", "ara") == "كتابي١٢3"
    assert spell("على", "ara") == "على"
    assert spell("٪۱۲٫۵", "fas") == "۱۲٫۵٪"


def test_the_language_is_told_whatever_the_codes():
    assert detect("اين كتاب را از او گرفتم") == "fas"
    assert detect("ذهب الولد إلى المدرسة فی الصباح") == "ara"

"""A number that is printed comes back whole."""

import re
from functools import cache
from itertools import chain
from random import Random

import pytest

from persian_ocr import read
from scripts.pages.fonts import system_face
from tests.support import printed


@pytest.mark.parametrize("face", ["Amiri-Regular", "NotoNaskhArabic-Regular"])
@pytest.mark.parametrize("number", ["۵۰۰۰۰۰۰۰۰", "۳۰۰۰۰۰۰"])
def test_the_zeros_of_a_round_sum_are_no_leader(face, number):
    rows = ["کتابخانهٔ شهر در کنار رودخانه ساخته شده است", f"مبلغ {number} ریال پرداخت شد."]
    assert number in read(printed(*rows, face=face)).text.split()


def a_number(rng):
    figures = str(rng.randint(1, 999)) + "".join(rng.choices("0000123456789", k=rng.randint(1, 9)))
    return rng.choice(
        (
            figures,
            f"{int(figures):,}".replace(",", "٬"),
            f"{rng.randint(1300, 1450)}/{rng.randint(1, 12):02}/{rng.randint(1, 29):02}",
            f"{rng.randint(0, 23):02}:{rng.randint(0, 59):02}",
            f"09{rng.randrange(10**9):09}",
        )
    )


@cache
def numbers_of(seed):
    """Six numbers as they are read and as they were printed, each as its groups of digits."""
    rng = Random(seed)
    digits, words = rng.choice(
        (("۰۱۲۳۴۵۶۷۸۹", "مبلغ {} در دفتر ثبت شد"), ("٠١٢٣٤٥٦٧٨٩", "سجل الرقم {} في الدفتر"))
    )
    numbers = [a_number(rng).translate(str.maketrans("0123456789", digits)) for _ in range(6)]
    faces = ("Amiri-Regular", "Amiri-Bold", "NotoNaskhArabic-Regular", "NotoSansArabic-Regular")
    face = rng.choice([own for own in faces if system_face(own).draws("".join(numbers))])
    text = read(printed(*map(words.format, numbers), face=face, size=rng.randint(34, 56))).text

    def parts(own):
        return [[int(sign) for sign in part] for part in re.findall(r"\d+", own)]

    found = [word for word in text.split() if re.search(r"\d", word)]
    return list(map(parts, found)), list(map(parts, numbers))


@pytest.mark.parametrize("seed", range(12))
def test_no_digit_is_changed(seed):
    found, numbers = ([list(chain(*groups)) for groups in own] for own in numbers_of(seed))
    assert found == numbers


@pytest.mark.parametrize("seed", range(12))
def test_no_number_is_changed(seed):
    found, numbers = numbers_of(seed)
    assert found == numbers

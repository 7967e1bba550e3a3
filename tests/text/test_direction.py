from random import Random

import pytest
from bidi.algorithm import get_display

from persian_ocr.text.direction import drawing_order, reading_order, runs_left_to_right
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
    "Société Générale",
    "info@example.com",
    "1985",
    "open source",
    "Smith, 1974",
]


def drawn(text, left_to_right=False):
    return "".join(sign for _, sign in drawing_order(text, left_to_right))


def read(text, left_to_right=False):
    return "".join(sign for _, sign in reading_order(text, left_to_right))


@pytest.mark.parametrize("seed", range(50))
def test_reordering_is_unicodes_and_undoes_itself(seed):
    rng = Random(seed)
    text = " و ".join(["در", *rng.choices(PIECES, k=5), "است."])
    assert drawn(text) == get_display(text, base_dir="R")
    assert read(drawn(text)) == text


def test_a_half_space_keeps_its_place():
    assert drawn("می\u200cرود") == "دور\u200cیم"


def test_persian_inside_an_english_line():
    text = "The word کتاب خوب means a good book."
    assert drawn(text, left_to_right=True) == get_display(text, base_dir="L")


WHOLE = [
    *("۰۲۱-۸۸۷۷۶۶۵۵", "۰۹۱۲ ۳۴۵ ۶۷۸۹", "+98 21 8877 6655", "+989123456789", "(۰۲۱) ۸۸۷۷۶۶۵۵"),
    *(
        "۶۰۳۷ ۹۹۱۱ ۲۲۳۳ ۴۴۵۵",
        "6037-9911-2233-4455",
        "2025-11-09",
        "۹۷۸-۹۶۴-۴۴۸-۰۲۵-۱",
        "۱۴۱۵۵-۶۴۵۵",
    ),
    *("۱۳۸۰-۱۳۹۰", "۲ ۵۰۰ ۰۰۰", "C++", "C#", "O-", "@name", "#tag", "http://a.org/b/", "۲۵°C"),
    *("www.a.ir/x?y=1&z=2", "Ḥāfiẓ", "U.S.A."),
]


@pytest.mark.parametrize("piece", WHOLE)
def test_what_the_typesetter_kept_left_to_right_is_read_so(piece):
    assert read(f".تسا {piece} نیا") == f"این {piece} است."


@pytest.mark.parametrize(
    "piece",
    [
        "۰۲۱-۸۸۷۷۶۶۵۵",
        "۰۹۱۲ ۳۴۵ ۶۷۸۹",
        "2025-11-09",
        "۱۳۸۰-۱۳۹۰",
        "۱۳۹۰ ۱۳۹۱ ۱۳۹۲ ۱۳۹۳",
        "۳ ۴ ۵",
        "C++",
        "@name",
        "Smith.",
    ],
)
def test_and_so_is_what_was_left_to_unicode(piece):
    text = f"این {piece} است."
    assert read(get_display(text, base_dir="R")) == text


@pytest.mark.parametrize("seed", range(30))
def test_reordering_never_loses_or_doubles_a_sign(seed):
    rng = Random(seed)
    text = "".join(rng.choices("۰۱۲019 --+()@#./°Ccاب،", k=60))
    for left_to_right in (False, True):
        assert sorted(n for n, _ in reading_order(text, left_to_right)) == list(range(60))


@pytest.mark.parametrize(
    ("text", "direction"),
    [
        ("He said صباح الخير يا صديقي العزيز and left.", "L"),
        ("The title is شاهنامه فردوسی.", "L"),
        ("Python زبان ساده و خوانایی است.", "R"),
        ("Linux بهتر است یا Windows", "R"),
        ("(Smith and Jones, 1990).", "R"),
    ],
)
def test_the_ends_of_a_line_tell_its_direction(text, direction):
    assert runs_left_to_right(get_display(text, base_dir=direction), False) == (direction == "L")


def test_each_language_gets_its_own_codes():
    assert spell("كتابي١٢3", "fas") == "کتابی۱۲3"
    assert spell("کتابی۱۲3", "ara") == "كتابي١٢3"
    assert spell("على", "ara") == "على"
    assert spell("٪۱۲٫۵", "fas") == "۱۲٫۵٪"
    assert (spell("°٤٢", "ara"), spell("﷼", "ara"), spell("﷼", "fas")) == ("٤٢°", "ريال", "ریال")


def test_the_language_is_told_whatever_the_codes():
    assert detect("اين كتاب را از او گرفتم") == "fas"
    assert detect("ذهب الولد إلى المدرسة فی الصباح") == "ara"


@pytest.mark.parametrize(
    "text", ["أين تسكن يا أخي؟", "مرحبا بكم", "يمكنك الدخول متى شئت", "صباح الخير"]
)
def test_a_few_words_of_arabic_are_arabic(text):
    assert detect(text) == "ara"


@pytest.mark.parametrize("text", ["", "۱۲۳", "بسمه تعالى", "فصل اول", "فهرست مطالب", "كتاب"])
def test_what_both_languages_have_is_persian(text):
    assert detect(text) == "fas"

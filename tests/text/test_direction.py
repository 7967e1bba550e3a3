import re
from random import Random

import pytest
from bidi.algorithm import get_display

from persian_ocr.text.direction import drawing_order, reading_order, runs_left_to_right, stretches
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


def test_a_number_has_one_kind_of_thousands_separator():
    assert spell("۸۵٬۰۰۰,۰۰۰", "fas") == "۸۵٬۰۰۰٬۰۰۰"
    assert spell("(1,200٬500)", "fas") == "(1,200,500)"
    for other in ("۱٬۲۰۰,۵", "۱٬۲۰۰,۵۰۰۰", "۱٬۲۰۰٫۵۰۰", "۱۲۳۴٬۲۰۰,۵۰۰"):
        assert spell(other, "fas") == other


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


KEPT = [
    *(
        "10 mg/L",
        "25 °C",
        "5000 mAh",
        "190 g",
        "۱۰ mg",
        "3.5 µm",
        "05-Jan-2024",
        "21 Oct 2023",
        "09:30 AM",
    ),
    *(
        "۶۰۳۷-۹۹**-****-۱۰۲۴",
        "۵۸۹۲۱۰******۴۳۲۱",
        "۰۹۱۲***۴۵۶۷",
        "4111 **** **** 1234",
        "$200",
        "€1,250.50",
    ),
    *(
        "-0.0103",
        "-۰/۲۴",
        "-5 °C",
        "1¼",
        "plt.show()",
        "cv2.imread('a.png', 0)",
        "a[i]",
        "__init__",
    ),
    *("TNF-α", "β-carotene", "p≤0.05", "Windows 10", "Body Mass Index (BMI)"),
]


@pytest.mark.parametrize("piece", KEPT)
def test_units_dates_prices_and_code_keep_their_order(piece):
    assert read(f".تسا {piece} نیا") == f"این {piece} است."
    assert drawn(f"این {piece} است.") == f".تسا {piece} نیا"


@pytest.mark.parametrize(
    "piece",
    [
        "10 mg/L",
        "25 °C",
        "05-Jan-2024",
        "21 Oct 2023",
        "09:30 AM",
        "۵۸۹۲۱۰******۴۳۲۱",
        "۰۹۱۲***۴۵۶۷",
        "-۱۲",
        "$200",
        "1¼",
        "Body Mass Index (BMI)",
        "a[i]",
    ],
)
def test_and_get_it_back_where_unicode_has_turned_them(piece):
    text = f"این {piece} است."
    assert read(get_display(text, base_dir="R")) == text


@pytest.mark.parametrize(
    "text", ["۱۲- متن", "ماده ۱۲- متن آن", "شکل ۲.۱- نمای شهر", "از این قرارند: ۱- آب ۲- خاک"]
)
def test_the_dash_after_an_items_number_is_no_minus(text):
    assert read(get_display(text, base_dir="R")) == text


@pytest.mark.parametrize("cell", ["-۱۲", "-0.0103", "-۷/۵٪", "-3 -14"])
def test_a_number_alone_has_its_minus_first(cell):
    assert read(cell).split() == cell.split()[::-1]


def as_a_word_processor_draws(text):
    """By Unicode, with the stretches that we mark as left to right."""
    marked = (
        f"\u202d{part}\u202c\u200f" if forwards else part
        for part, forwards in stretches(text, False)
    )
    return re.sub("[\u200f\u202c\u202d]", "", get_display("\u200f" + "".join(marked), base_dir="R"))


@pytest.mark.parametrize("seed", range(20))
def test_what_unicode_draws_is_read_back_in_an_order_that_draws_the_same(seed):
    """It draws the same by Unicode alone; or, where a convention overrules that, as we write it to Word."""
    rng, words = Random(seed), ["کتاب", "شهر،", "(رود)", "در", "است.", "مقدار:"]
    for _ in range(100):
        pieces = [rng.choice(PIECES if n % 2 else words) for n in range(rng.randint(3, 7))]
        pieces[rng.randrange(1, len(pieces), 2)] = rng.choice(WHOLE + KEPT)
        shown = get_display(" ".join(pieces), base_dir="R")
        text = read(shown)
        assert shown in (get_display(text, base_dir="R"), as_a_word_processor_draws(text))


def test_an_entry_of_a_glossary_runs_from_its_term():
    for text in ("1. borrow: قرض گرفتن", "lend (v.): قرض دادن"):
        assert (
            runs_left_to_right(shown := get_display(text, base_dir="L"), False)
            and read(shown, True) == text
        )
    for text in ("Python: زبانی ساده", "نام: John", "۱. Python زبانی ساده"):
        assert not runs_left_to_right(get_display(text, base_dir="R"), False)

"""Text in Latin letters to draw: English, addresses, references, invoices and program listings."""

import re
import string
import sysconfig
import unicodedata
from functools import cache
from pathlib import Path
from random import Random

from scripts.training.data.alphabet import ACCENTED, FRACTIONS, GREEK, TECHNICAL
from scripts.training.data.numerals import number, signed
from scripts.training.data.split import is_held_out
from scripts.training.data.word_lists import listed

_ROMAN = "I II II II III III III IV IV IV V VI VI VII VIII IX X XI XII XIV XV XIX XX XXI"
_UNITS = (
    "mg kg g μg ng mL μL L dL mg/L mg/dL g/dL IU/L mIU/L U/mL mmol/L mol m cm mm μm nm km km/h m/s"
    " ms μs min h Hz kHz MHz GHz kB MB GB TB Mbps V kV mA mAh W kW kWh Ω kΩ μF Pa kPa MPa N J °C °F"
    " K rpm ppm dB pH AM PM USD EUR IRR SAR AED Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
)
_ELEMENTS = "H H H C C C O O O O N N S P F K I Na Ca Cl Fe Al Si Ti Mg Zn Cu Mn Ag Ba Li Ni Cr"
_MODULES = "np plt cv2 pd tf os df img self torch model data x y ax sys console document"
_BASES = dict(zip("ßœøıʿʾŋəłæθ", "sooiaenelat", strict=True))  # of letters that do not decompose
_KEYWORDS = ("if", "while", "for", "return", "int", "def", "print", "else", "var", "void", "sum")
_OPERATORS = (
    "=",
    "==",
    "+=",
    "-=",
    "!=",
    "<",
    ">",
    "<=",
    ">=",
    "+",
    "-",
    "*",
    "/",
    "%",
    "&&",
    "||",
)
_CAPITALS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def _one(rng: Random, words: str) -> str:
    return rng.choice(words.split())


def _serial(rng: Random) -> str:
    """Returns random capitals and digits, so that only shape tells a zero from an O."""
    pool = rng.choice((_CAPITALS + string.digits * 3 + "00011OI", string.hexdigits[:16]))
    groups = ["".join(rng.choices(pool, k=rng.randint(2, 7))) for _ in range(rng.randint(1, 3))]
    return rng.choice(("", "", "-", "/", "_")).join(groups)


def _doi(rng: Random, word: str) -> str:
    year, number = rng.randint(1990, 2030), rng.randrange(10 ** rng.randint(3, 6))
    return rng.choice(
        (f"j.{word[:6]}.{year}.{number}", f"s{number:05}-0{year % 100:02}-{number % 9}")
        + (f"{word[:4].upper()}.{year}.{number}",)
    )


def _address(rng: Random) -> str:
    """Returns a web address, an e-mail address or a handle such as @name."""
    a, b, c = (listed(rng, "en", 3).replace("'", "") for _ in range(3))
    host = f"{a}.{rng.choice(('com', 'com', 'org', 'ir', 'net', 'ac.ir', 'gov.sa', 'edu'))}"
    scheme, initials = rng.choice(("https://", "https://www.", "http://")), a[: rng.randint(1, 2)]
    return rng.choice(
        (f"{scheme}{host}", f"{scheme}{host}/{b[:2]}/{c}", f"{scheme}{host}/{b}/", f"www.{host}")
        + (f"{b}@{host}", f"{b}.{c[:3]}@{host}", f"@{a}", f"@{a}_{b}", f"#{a}", f"{a}\\{b}")
        + (f"{host}/?{b[:2]}={rng.randrange(999)}", initials.upper() + rng.choice(("++", "+", "#")))
        + (f"{scheme}{host}/{b}_{c}", f"{a}_{b}", f"{a}_{_serial(rng).lower()}.{c[:3]}")
        + (f"{host}/{b}_{rng.randrange(9999)}-{c[:1]}_{rng.randrange(99)}", f"C:\\{a.title()}\\{b}")
        + (f"{rng.choice(('doi:', 'doi.org/', ''))}10.{rng.randint(1000, 9999)}/{_doi(rng, a)}",)
        * 2
    )


def _accented(rng: Random, word: str) -> str:
    """Gives a word some accents, as in French, German or a transliteration."""
    for _ in range(rng.choice((1, 1, 2, 3))):
        options = [
            (base, sign)
            for sign in ACCENTED + "éééèüöäāāīšššßßêêçḤḤṢṬθ"
            if (base := _BASES.get(sign, unicodedata.normalize("NFD", sign)[0])) in word
        ]
        word = word.replace(*rng.choice(options), 1) if options else word
    return word


def initials(rng: Random) -> str:
    return "".join(rng.choices(_CAPITALS, k=rng.randint(1, 3)))


def _reference(rng: Random, word: str) -> str:
    a, b, year = rng.randrange(99), rng.randrange(400), rng.randint(1800, 2030)
    return rng.choice(
        (f"{word.title()},{rng.choice(('', ' '))}{year}:{b}", f"({year}).", f"[{a}]", f"{a}({b % 9})")
        + (f"vol. {a}", f"no. {a}", f"pp. {b}{rng.choice('-–')}{b + a}", "et al.", _one(rng, _ROMAN))
        + (_one(rng, _ROMAN), f"{initials(rng)}/{year}/{b:05}", f"{initials(rng)}{b}", initials(rng))
    )  # fmt: skip


def english(rng: Random, count: int) -> str:
    case = rng.choice([str.lower] * 4 + [str.title] * 4 + [str.upper])
    words = []
    for _ in range(count):
        word, chance = case(listed(rng, "en", 4)), rng.random()
        if chance < 0.1 and count > 1:
            word = number(rng, "eng")
        elif chance < 0.13:
            word = rng.choice(_CAPITALS) + "."
        elif chance < 0.16:
            word += rng.choice("--//@_&.=+#$") + listed(rng, "en", 3)
        elif chance < 0.25:
            word = _accented(rng, word)
        elif chance > 0.9:
            word = term(rng)
        elif chance < 0.3:
            word = _address(rng)
        elif chance < 0.38:
            word = _reference(rng, word)
        elif chance < 0.44:
            opening, closing = rng.choice(("()", "()", '""', "[]", "“”", "“”", "“”", "‘’"))
            stop = rng.choice(("", "", ",", "."))
            word = rng.choice((opening + word + closing, opening + word, word + stop + closing))
        elif chance < 0.45 and count > 1:
            word = rng.choice(("-", "-", "–", "—", "&", "/", "|"))
        word = word.replace("'", rng.choice("'’"))
        words.append(word + (rng.choice(",,,..::;?!") if rng.random() < 0.15 else ""))
    return " ".join(words)


def compound(rng: Random) -> str:
    """A chemical formula, or a symbol with its index."""
    if rng.random() < 0.25:
        return rng.choice(string.ascii_letters + GREEK) + str(
            rng.choice((0, 1, 1, 2, 2, 3, 10, 50))
        )
    counts = ("", "", "2", "2", "2", "3", "3", "4", str(rng.randint(5, 22)))
    return "".join(_one(rng, _ELEMENTS) + rng.choice(counts) for _ in range(rng.randint(1, 3)))


def term(rng: Random) -> str:
    """Returns a technical term in Latin or Greek letters, or in symbols."""
    word, greek = listed(rng, "en", 3), rng.choice(GREEK + "αααβββγγδθλμμπσσΔ")
    amount = rng.choice((rng.randrange(10), rng.randrange(1000), rng.randrange(999) / 10))
    kinds = (
        (16, lambda: greek),
        (9, lambda: rng.choice((f"{initials(rng)}-{greek}", f"{greek}-{word}", f"{greek}={amount}"))),
        (2, lambda: "".join(rng.choices(GREEK, k=rng.randint(2, 6)))),
        (10, lambda: rng.choice(("", "", str(rng.randint(1, 9)))) + rng.choice(FRACTIONS + "½½¼¾")),
        (14, lambda: f"{amount}{rng.choice((' ', ' ', ''))}{_one(rng, _UNITS)}"),
        (10, lambda: rng.choice((str.upper,) * 4 + (str.lower,))(_one(rng, _ROMAN))),
        (9, lambda: _serial(rng)),
        (14, lambda: _accented(rng, _accented(rng, rng.choice((word, word.title()))))),
        (7, lambda: rng.choice(TECHNICAL)),
        (3, lambda: f"{rng.choice('pnxrt')}{rng.choice('≤≥≠≈<>=^')}{amount}"),
        (5, lambda: signed(rng, "eng")),
        (6, lambda: _address(rng)),
        (5, lambda: _call(rng)),
        (10, lambda: rng.choice((word, word.title(), word.upper(), f"({word.title()})"))),
    )  # fmt: skip
    [(_, make)] = rng.choices(kinds, [weight for weight, _ in kinds])
    return make()


def _call(rng: Random) -> str:
    a, b, c = (listed(rng, "en", 5).replace("'", "") for _ in range(3))
    name = rng.choice((a, a, f"{a}_{b}", a + b.title(), f"{a}_{b}".upper(), f"__{a}__"))
    numbers = ", ".join(str(rng.randrange(300)) for _ in range(rng.randint(1, 3)))
    inside = rng.choice(
        ("", "", "", c, f"'{c}'", numbers, f"({numbers})", f"[{c}], {b}={numbers[0]}")
    )
    return f"{_one(rng, _MODULES)}.{name}({inside})"


@cache
def _program_lines(held_out: bool) -> list[str]:
    """Short lines of Python's standard library."""
    paths = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    texts = (
        p.read_text("utf-8") for n, p in enumerate(paths) if is_held_out("module", n) == held_out
    )
    lines = {" ".join(line.split()) for text in texts for line in text.splitlines()}
    return sorted(
        line for line in lines if re.fullmatch(r"(?=.*[(\[=_])(?!.*(.)\1{3})[ -~]{3,44}", line)
    )


def listing(rng: Random, held_out: bool) -> str:
    """A line of a program."""
    if (kind := rng.random()) < 0.5:
        return rng.choice(_program_lines(held_out))
    if kind < 0.8:
        return (
            rng.choice(("", f"{listed(rng, 'en', 5)} = ")) + _call(rng) + rng.choice(("", "", ";"))
        )

    def operand() -> str:
        name = rng.choice((*"abcijknxyz", listed(rng, "en", 6).replace("'", "")))
        index, value = rng.choice("ijkn012"), str(rng.randrange(rng.choice((2, 11, 300))))
        return rng.choice((name, name, value, value, f"{name}[{index}]", f"{name}({index})"))

    def expression() -> str:
        space = rng.choice((" ", " ", ""))
        rest = [f"{rng.choice(_OPERATORS)}{space}{operand()}" for _ in range(rng.randint(1, 2))]
        return space.join([operand(), *rest])

    keyword = rng.choice(_KEYWORDS)
    return rng.choice(
        (f"{keyword} ({expression()}) {{", f"{expression()};", f"{keyword} {expression()}:")
        + (f'{keyword}("{operand()}", {operand()});', rng.choice(("}", "}", "{", "};", "} else {")))
    )
